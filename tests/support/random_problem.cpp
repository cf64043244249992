#include "tests/support/random_problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "common/base/random.h"

namespace asymdpop {
namespace {

class Maker {
 public:
  explicit Maker(std::uint64_t seed) : random_(seed) {
    constexpr std::array<Cost, 5> kMagnitudes{1, 100, 100, 40'000, 5'000'000'000};
    largest_ = kMagnitudes[random_.below(kMagnitudes.size())];
    smallest_ = random_.chance(0.3) ? -largest_ : 0;
    forbidden_share_ = random_.chance(0.4) ? 0.15 : 0;
    most_decimals_ = random_.chance(0.3) ? 3 : 0;
    problem_.name = fmt::format("random {}", seed);
    problem_.objective = random_.chance(0.3) ? Objective::maximize : Objective::minimize;
  }

  Problem general() {
    const std::size_t variables = random_.between(1, 7);
    const std::size_t agents = random_.between(1, 7);
    for (std::size_t i = 0; i < variables; ++i) add_variable(random_.below(agents));
    for (std::size_t left = random_.below(3 * variables); left > 0; --left) {
      constexpr std::array<std::size_t, 10> kArities{0, 1, 1, 2, 2, 2, 2, 2, 3, 3};
      Function& function = add_function(kArities[random_.below(kArities.size())]);
      if (!random_.chance(0.25)) own(function, agents);
    }
    return problem_;
  }

  Problem with_limits() {
    forbidden_share_ /= 5;
    general();
    // Most rules hold at this assignment, and some only just.
    for (const Variable& variable : problem_.variables) {
      witness_.push_back(random_.below(variable.domain->size()));
    }
    for (int left = static_cast<int>(random_.between(1, 3)); left > 0; --left) add_limit();
    return problem_;
  }

  Problem wide() {
    const std::size_t variables = random_.between(7, 9);
    const std::size_t agents = random_.between(2, 9);
    for (std::size_t i = 0; i < variables; ++i) {
      add_variable(random_.below(agents), random_.chance(0.1) ? 1 : 2, 3);
    }
    forbidden_share_ /= 3;
    for (std::size_t left = random_.between(10, 45); left > 0; --left) {
      constexpr std::array<std::size_t, 10> kArities{0, 1, 2, 2, 2, 2, 2, 2, 2, 3};
      Function& function = add_function(kArities[random_.below(kArities.size())]);
      if (function.scope.size() == 2 && random_.chance(forbidden_share_)) tie(function);
      if (!random_.chance(0.25)) own(function, agents);
    }
    return problem_;
  }

  Problem binary() {
    const std::size_t variables = random_.between(1, 7);
    for (std::size_t i = 0; i < variables; ++i) add_variable(i);
    for (std::size_t left = random_.below(4 * variables); left > 0; --left) {
      Function& function = add_function(random_.chance(0.2) ? 1 : 2);
      if (random_.chance(0.85)) function.owner = problem_.variables[function.scope[0]].agent;
    }
    return problem_;
  }

 private:
  void own(Function& function, std::size_t agents) {
    function.owner = function.scope.empty() || random_.chance(0.25)
                         ? fmt::format("a{}", random_.below(agents + 1))
                         : problem_.variables[function.scope[0]].agent;
  }

  void add_limit() {
    enum Kind { rule, equality, priced, joint };
    const auto kind = static_cast<Kind>(random_.below(4));
    const std::size_t first = problem_.functions.size();
    const auto limit = std::make_shared<const Limit>(
        Limit{fmt::format("l{}", first), kind == joint, kind == priced});
    const bool is_shared = kind != joint && random_.chance(0.25);
    const std::size_t agents = problem_.variables.size();
    std::string owner = fmt::format("a{}", random_.below(agents + 1));
    largest_ = std::min<Cost>(largest_, kind == priced ? largest_ : 40'000);
    smallest_ = random_.chance(0.3) ? -largest_ : 0;
    forbidden_share_ = 0;
    Cost sum = 0;
    for (std::size_t left = random_.between(1, 6); left > 0; --left) {
      const Function& term = add_function(random_.chance(0.7) ? 1 : 2);
      std::size_t cell = 0;
      for (const std::size_t variable : term.scope) {
        cell = cell * problem_.variables[variable].domain->size() + witness_[variable];
      }
      sum += rescale(term.costs->units[cell], most_decimals_ - term.costs->decimals);
    }
    const Cost step = rescale(largest_, most_decimals_);
    Cost slack = kind == equality || random_.chance(0.4) ? 0 : random_.between(0, step / 2);
    if (random_.chance(kind == priced ? 0.7 : 0.1)) slack = -random_.between(1, step);
    add_function(0).costs = std::make_shared<Costs>(Costs{most_decimals_, {-sum - slack}});
    const std::size_t end = problem_.functions.size();
    for (Function& term : std::span(problem_.functions).subspan(first)) {
      if (kind == joint) owner = fmt::format("a{}", random_.below(agents + 1));
      if (!is_shared) term.owner = owner;
      term.term_of = limit;
    }
    const auto opposite = std::make_shared<const Limit>(Limit{limit->name + " opposite"});
    for (std::size_t index = first; kind == equality && index < end; ++index) {
      Function term = problem_.functions[index];
      Costs costs = *term.costs;
      for (Cost& cost : costs.units) cost = -cost;
      term.name += " opposite";
      term.costs = std::make_shared<Costs>(costs);
      term.term_of = opposite;
      problem_.functions.push_back(term);
    }
  }

  // Leaves the second variable one value for each of the first.
  void tie(Function& function) {
    const std::size_t values = problem_.variables[function.scope[1]].domain->size();
    Costs costs = *function.costs;
    for (std::size_t cell = 0; cell < costs.units.size(); ++cell) {
      if (cell % values != cell / values % values) costs.units[cell] = kForbidden;
    }
    function.costs = std::make_shared<Costs>(costs);
  }

  void add_variable(std::size_t agent, int least_values = 1, int most_values = 4) {
    Domain domain;
    for (std::int64_t left = random_.between(least_values, most_values); left > 0; --left) {
      domain.emplace_back(left * 3);
    }
    problem_.variables.push_back({fmt::format("x{}", problem_.variables.size()),
                                  fmt::format("a{}", agent), std::make_shared<Domain>(domain)});
  }

  Function& add_function(std::size_t arity) {
    std::vector<std::size_t> scope(problem_.variables.size());
    std::iota(scope.begin(), scope.end(), 0);
    random_.shuffle(scope);
    scope.resize(std::min(arity, scope.size()));
    std::size_t cells = 1;
    for (const std::size_t variable : scope) cells *= problem_.variables[variable].domain->size();

    Costs costs{.decimals = static_cast<int>(random_.between(0, most_decimals_))};
    for (; cells > 0; --cells) {
      costs.units.push_back(
          random_.chance(forbidden_share_) ? kForbidden : random_.between(smallest_, largest_));
    }
    problem_.functions.push_back({.name = fmt::format("f{}", problem_.functions.size()),
                                  .scope = scope,
                                  .costs = std::make_shared<Costs>(costs)});
    return problem_.functions.back();
  }

  Random random_;
  Cost smallest_;
  Cost largest_;
  double forbidden_share_;
  int most_decimals_;
  Problem problem_;
  std::vector<std::size_t> witness_;
};

}  // namespace

Problem random_general_problem(std::uint64_t seed) { return Maker(seed).general(); }

Problem random_problem_with_limits(std::uint64_t seed) { return Maker(seed).with_limits(); }

Problem random_wide_problem(std::uint64_t seed) { return Maker(seed).wide(); }

Problem random_binary_problem(std::uint64_t seed) { return Maker(seed).binary(); }

}  // namespace asymdpop
