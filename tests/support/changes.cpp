#include "tests/support/changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "cluster/planning/neutral_agents.h"
#include "common/base/random.h"
#include "tests/support/absence.h"

namespace asymdpop {
namespace {

class Changer {
 public:
  Changer(Changes& now, const std::set<std::string>& optional, std::uint64_t seed)
      : now_(now), optional_(optional), random_(seed) {}

  void change() {
    const std::uint64_t kind = random_.below(10);
    if (kind == 0 && !optional_.empty()) {
      const std::string& agent =
          *std::next(optional_.begin(), random_.between(0, std::ssize(optional_) - 1));
      if (now_.absent.erase(agent) == 0) now_.absent.insert(agent);
      return;
    }
    if (kind == 1 || now_.problem.functions.empty()) return change_shape();
    for (int left = kind == 2 ? 4 : 1; left > 0; --left) draw_costs(any_of(now_.problem.functions));
  }

 private:
  template <typename Item>
  Item& any_of(std::vector<Item>& items) {
    return items[random_.below(items.size())];
  }

  void change_shape() {
    Problem& problem = now_.problem;
    const Variable model = any_of(problem.variables);
    if (random_.chance(0.3)) {
      problem.variables.emplace_back(model).name = fmt::format("new{}", ++names_);
    }
    if (problem.functions.empty() || random_.chance(0.5)) {
      problem.functions.push_back({.name = fmt::format("new{}", ++names_), .owner = model.agent});
    }
    Function& function = problem.functions.back();
    if (function.term_of) return;
    const std::set scope{random_.below(problem.variables.size()), problem.variables.size() - 1};
    function.scope.assign(scope.begin(), scope.end());
    function.owner = problem.variables[function.scope[0]].agent;
    draw_costs(function);
  }

  void draw_costs(Function& function) {
    const double forbidden = !function.term_of && random_.chance(0.25) ? 0.3 : 0;
    const Cost largest = random_.chance(0.1) ? 100'000 : 100;
    Costs costs{.decimals = random_.chance(0.1) ? 1 : 0};
    std::size_t cells = 1;
    for (const std::size_t variable : function.scope)
      cells *= now_.problem.variables[variable].domain->size();
    for (; cells > 0; --cells) {
      costs.units.push_back(random_.chance(forbidden) ? kForbidden
                                                      : random_.between(-largest, largest / 2));
    }
    function.costs = std::make_shared<Costs>(costs);
  }

  Changes& now_;
  const std::set<std::string>& optional_;
  Random random_;
  int names_ = 0;
};

testing::AssertionResult have_all_heard(const Simulation& run, const Changes& now,
                                        const std::vector<std::string>& agents) {
  const wire::Outcome& outcome = run.outcome;
  if (!std::ranges::equal(outcome.absent(), now.absent)) {
    return testing::AssertionFailure() << "other agents are absent";
  }
  std::set<std::string> whole;
  for (const wire::Assigned& one : outcome.assignment()) whole.insert(one.SerializeAsString());
  std::set<std::string> held;
  for (std::size_t agent = 0; agent < agents.size(); ++agent) {
    if (now.absent.contains(agents[agent])) continue;
    const wire::Finish& finish = run.finishes[agent];
    if (finish.round() != outcome.round() || finish.status() != outcome.status()) {
      return testing::AssertionFailure()
             << agents[agent] << " has another result: " << finish.error();
    }
    for (const wire::Assigned& one : finish.assignment()) held.insert(one.SerializeAsString());
  }
  return testing::AssertionResult(held == whole) << "the agents have other values";
}

}  // namespace

CheckedRounds check_rounds(Problem problem, SimulationOptions options, std::uint64_t seed,
                           int changes) {
  problem = with_neutral_agents(std::move(problem), options.settings);
  make_some_absent(problem, options, seed);
  if (seed % 3 > 0) options.absent.clear();
  const std::vector<std::string> agents = agents_of(problem);
  Changes now{problem, options.absent};
  Changer changer(now, options.optional, seed);
  CheckedRounds checked;
  std::set<std::uint32_t> resumed;
  options.on_to_agent = [&resumed](const std::string&, wire::ToAgent& message) {
    if (message.has_resume()) resumed.insert(message.round());
  };
  options.between_rounds = [&](const Simulation& run) -> std::optional<Changes> {
    checked.verdict = is_optimal_without_absent(now.problem, run.outcome);
    if (checked.verdict) checked.verdict = have_all_heard(run, now, agents);
    checked.verdict << " in round " << run.outcome.round() << " of seed " << seed;
    if (!checked.verdict || changes-- == 0) return std::nullopt;
    changer.change();
    return now;
  };
  checked.faults = simulate(problem, options).faults;
  checked.resumed = static_cast<int>(resumed.size());
  return checked;
}

}  // namespace asymdpop
