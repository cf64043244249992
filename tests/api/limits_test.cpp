#include <asymdpop/asymdpop.h>
#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace {

using asymdpop::Mode;
using asymdpop::Status;

constexpr std::size_t kHours = 3;

// Each house charges for an hour. Its use is given in one of four forms.
struct Street {
  Street(std::size_t houses, unsigned seed, double capacity, bool maximizes = false)
      : problem(maximizes ? asymdpop::Objective::maximize : asymdpop::Objective::minimize),
        sign(maximizes ? -1 : 1),
        capacities{capacity, capacity + 1.5, capacity + 3} {
    std::mt19937 random(seed);
    problem.resource("power", {.owner = "grid", .capacity = capacities, .periods = kHours});
    const asymdpop::Label rule{.owner = "h0", .name = "no worse"};
    maximizes ? problem.own_utility_at_least(-most, rule) : problem.own_cost_at_most(most, rule);
    for (std::size_t house = 0; house < houses; ++house) {
      const std::string name = "h" + std::to_string(house);
      const double draw = draws.emplace_back(1 + static_cast<double>(random() % 8) / 2);
      std::vector<double>& bill = bills.emplace_back();
      problem.variable(name, {0, 1, 2});
      problem.cost({name},
                   [&](asymdpop::Values) {
                     return sign * bill.emplace_back(4 * bill.size() + random() % 7);
                   },
                   {.owner = name});
      add_use(name, draw, (house + seed) % 4);
    }
  }

  // In the last hour a car draws twice as much.
  void add_use(const std::string& name, double draw, std::size_t form) {
    const asymdpop::Label label{.owner = name};
    const auto amount = [draw](double start, double period) {
      return start == period ? draw * (period == 2 ? 2 : 1) : 0;
    };
    if (form == 0) {
      const std::string when = " * (" + name + " == period) * (2 if period == 2 else 1)";
      problem.use("power", std::to_string(draw) + when, label);
    } else if (form == 1) {
      problem.use("power", {"period", name}, {draw, 0, 0, 0, draw, 0, 0, 0, 2 * draw}, label);
    } else if (form == 2) {
      problem.use(
          "power", {name, "period"},
          [&](asymdpop::Values at) { return amount(at[0].number(), at[1].number()); }, label);
    } else {
      // Two uses, of which one is the same in each period.
      problem.use("power", {name}, {1, 2, 3}, label);
      problem.use(
          "power", {"period", name},
          [&](asymdpop::Values at) {
            return amount(at[1].number(), at[0].number()) - 1 - at[1].number();
          },
          label);
    }
  }

  // Returns nothing if it breaks a rule.
  std::optional<double> price(const std::function<std::size_t(std::size_t)>& start_of) const {
    std::vector<double> left = capacities;
    double total = 0;
    for (std::size_t house = 0; house < draws.size(); ++house) {
      const std::size_t start = start_of(house);
      total += sign * bills[house][start];
      if ((left[start] -= draws[house] * (start == 2 ? 2 : 1)) < 0) return std::nullopt;
    }
    return bills[0][start_of(0)] <= most ? std::optional(total) : std::nullopt;
  }

  std::optional<double> price(const asymdpop::Assignment& starts) const {
    return price([&starts](std::size_t house) {
      return static_cast<std::size_t>(starts.at("h" + std::to_string(house)).number());
    });
  }

  std::optional<double> brute_force() const {
    std::optional<double> best;
    for (std::size_t cell = 0; cell < std::pow(kHours, draws.size()); ++cell) {
      const std::optional<double> total = price([cell](std::size_t house) {
        return cell / static_cast<std::size_t>(std::lround(std::pow(kHours, house))) % kHours;
      });
      if (total && (!best || sign * *total < sign * *best)) best = total;
    }
    return best;
  }

  asymdpop::Problem problem;
  double sign;
  double most = 6;
  std::vector<double> capacities;
  std::vector<double> draws;
  std::vector<std::vector<double>> bills;
};

TEST(Limits, GiveTheOptimumOfBruteForceInEveryMode) {
  constexpr std::array kModes{Mode::plain, Mode::pruned, Mode::sealed, Mode::secure};
  int infeasible = 0;
  for (unsigned seed = 0; seed < 24; ++seed) {
    const Street street(4, seed, 3 + seed % 3, seed % 5 < 2);
    const asymdpop::Result result = asymdpop::solve(street.problem, {.mode = kModes[seed / 6]});
    ASSERT_EQ(result.cost, street.brute_force()) << seed;
    if (result.cost) {
      EXPECT_EQ(street.price(result.assignment), result.cost);
    } else {
      EXPECT_THAT(result.conflict, testing::Contains(testing::StartsWith("power")));
      ++infeasible;
    }
  }
  EXPECT_THAT(infeasible, testing::AllOf(testing::Gt(0), testing::Lt(12)));
}

TEST(Limits, ASearchFindsAnAnswerOrSaysThatItHasNone) {
  const Street street(30, 1, 45);
  const asymdpop::Result result = asymdpop::solve(street.problem, {.search_seconds = 1});
  ASSERT_EQ(result.status, Status::found);
  EXPECT_TRUE(!result.cost && result.assignment.empty() && !result.best.value().bound);
  EXPECT_EQ(result.best->cost.value(), street.price(result.best->assignment));
  const asymdpop::Result none =
      asymdpop::solve(Street(30, 1, 20).problem, {.search_seconds = 0.05});
  EXPECT_TRUE(none.status == Status::not_found && !none.best);

  const Street small(4, 1, 9);
  EXPECT_EQ(asymdpop::solve(small.problem, {.search_seconds = 60}).cost.value(),
            small.brute_force());
}

TEST(Limits, SayWhatIsWrongAndLeaveTheProblemAsItWas) {
  Street street(4, 1, 9);
  asymdpop::Problem& problem = street.problem;
  const auto solve_with = [&problem](const std::function<void(asymdpop::Problem&)>& change) {
    asymdpop::Problem copy = problem;
    change(copy);
    asymdpop::solve(copy);
  };
  const std::vector<std::pair<std::function<void()>, std::string>> mistakes{
      {[&] { problem.resource("power", {.owner = "grid"}); }, "'power' already"},
      {[&] { problem.resource("gas", {.capacity = {1}}); }, "need an owner"},
      {[&] { problem.resource("gas", {.owner = "grid", .periods = 0}); }, "periods"},
      {[&] {
         problem.resource("gas", {"grid", std::vector<double>(2), 3});
       },
       "one for each"},
      {[&] { problem.resource("gas", {.owner = "grid", .capacity = {NAN}}); }, "not a finite"},
      {[&] { problem.use("gas", "h0", {.owner = "h0"}); }, "'gas' is unknown"},
      {[&] { problem.use("power", "h9", {.owner = "h0"}); }, "'h9' is unknown"},
      {[&] { problem.use("power", {"h0"}, std::vector<double>(2), {"h0"}); }, "3 combinations"},
      {[&] { problem.own_utility_at_least(1, {.owner = "h0"}); }, "call own_cost_at_most"},
      {[&] { problem.own_cost_at_most(INFINITY, {.owner = "h0"}); }, "not a finite"},
      {[&] { solve_with([](auto& copy) {
               copy.use("power", "1 / h0", {"h0", "x"});
             }); }, "'x'"},
      {[&] {
         solve_with([](auto& copy) {
           copy.resource("gas", {.owner = "grid"});
           copy.use("gas", "h0", {.owner = "h0"});
         });
       },
       "capacity"},
      {[&] { asymdpop::solve(problem, {.search_seconds = -1}); }, "search_seconds cannot be"},
      {[&] { asymdpop::solve(problem, {.mode = Mode::plain, .search_seconds = 1}); }, "the mode"},
      {[&] { asymdpop::solve(problem, {.timeout_seconds = 1, .search_seconds = 2}); },
       "timeout_seconds = 1 would end the run before search_seconds = 2"}};
  for (const auto& [mistake, message] : mistakes) {
    EXPECT_THAT(mistake, testing::ThrowsMessage<asymdpop::Error>(testing::HasSubstr(message)));
  }
  EXPECT_EQ(asymdpop::solve(problem).cost.value(), street.brute_force());
}

}  // namespace
