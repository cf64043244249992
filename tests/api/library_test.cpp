#include <asymdpop/asymdpop.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <future>
#include <numeric>
#include <random>

namespace {

using asymdpop::Mode;
using asymdpop::Problem;
using asymdpop::Status;
using asymdpop::Values;

std::size_t position(const asymdpop::Value& value) {
  return static_cast<std::size_t>(value.number());
}

// Every pair of agents has a table.
struct Clique {
  Clique(std::size_t agents, std::int64_t values, unsigned seed) {
    std::mt19937 random(seed);
    std::vector<int> domain(values);
    std::iota(domain.begin(), domain.end(), 0);
    for (std::size_t one = 0; one < agents; ++one) {
      problem.variable(std::to_string(one), domain);
      for (std::size_t other = 0; other < one; ++other) {
        std::vector<double>& table = tables[{one, other}];
        problem.cost({std::to_string(one), std::to_string(other)},
                     [&](Values) { return table.emplace_back(random() % 400) /= 4; },
                     {.owner = std::to_string(one)});
      }
    }
  }

  double price(const std::vector<std::size_t>& values) const {
    double total = 0;
    for (const auto& [pair, table] : tables) {
      total +=
          table[values[pair.first] * std::lround(std::sqrt(table.size())) + values[pair.second]];
    }
    return total;
  }

  double price(const asymdpop::Assignment& assignment) const {
    std::vector<std::size_t> values(assignment.size());
    for (const auto& [name, value] : assignment) values[std::stoul(name)] = position(value);
    return price(values);
  }

  Problem problem;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<double>> tables;
};

TEST(Library, FindsTheOptimumInEveryModeWithoutOutputFilesOrSignalHandlers) {
  const auto files_here = [] {
    return std::distance(std::filesystem::directory_iterator("."), {});
  };
  const auto files_before = files_here();
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  for (const Mode mode : {Mode::automatic, Mode::plain, Mode::pruned, Mode::sealed, Mode::secure}) {
    const Clique clique(4, 3, static_cast<unsigned>(mode));
    double least = INFINITY;
    for (std::size_t cell = 0; cell < 81; ++cell) {
      least = std::min(least, clique.price({cell % 3, cell / 3 % 3, cell / 9 % 3, cell / 27}));
    }
    const auto expect_no_handlers = [](const asymdpop::Progress&) {
      for (const int signal : {SIGINT, SIGTERM, SIGCHLD}) {
        struct sigaction action {};
        sigaction(signal, nullptr, &action);
        EXPECT_TRUE(action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN);
      }
    };
    const asymdpop::Result result =
        asymdpop::solve(clique.problem, {.mode = mode, .on_progress = expect_no_handlers});
    EXPECT_EQ(result.cost, least);
    EXPECT_EQ(clique.price(result.assignment), least);
    EXPECT_EQ(result.best.value().bound, least);
    EXPECT_EQ(result.costs.at("1") + result.costs.at("2") + result.costs.at("3"), least);
  }
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  EXPECT_EQ(files_here(), files_before);
}

TEST(Library, ReadsATableWithTheLastVariableChangingFastest) {
  for (int cell = 0; cell < 6; ++cell) {
    Problem problem;
    problem.variable("row", {0, 1});
    problem.variable("column", {0, 1, 2});
    std::vector<double> table(6, INFINITY);
    table[cell] = 0.25;
    problem.cost({"row", "column"}, table, {.owner = "row"});
    problem.cost({"row"}, {0, 10});
    EXPECT_THAT(
        [&] { problem.cost({"column"}, table); },
        testing::ThrowsMessage<asymdpop::Error>(testing::HasSubstr("6 costs for 3 combinations")));
    const asymdpop::Result result = asymdpop::solve(problem);
    EXPECT_EQ(result.assignment, (asymdpop::Assignment{{"row", cell / 3}, {"column", cell % 3}}));
    EXPECT_EQ(result.cost, cell < 3 ? 0.25 : 10.25);
  }
}

TEST(Library, TakesWideSumsAndKeepsCopiesApart) {
  Problem problem(asymdpop::Objective::maximize);
  std::string sum = "0";
  for (int index = 1; index <= 40; ++index) {
    const std::string name = "p" + std::to_string(index);
    problem.variable(name, {false, true});
    problem.cost({name}, [index](Values funded) { return funded[0].number() * index; });
    sum += " + " + name;
  }
  problem.require(sum + " <= 3", {.owner = "bank", .name = "budget"});
  Problem stricter = problem;
  stricter.require({"p1", "p2"}, [](Values funded) { return funded[0] == funded[1]; });
  stricter.require("p1 and p3 and p4", {.name = "promises"});
  auto other_thread =
      std::async(std::launch::async, [&stricter] { return asymdpop::solve(stricter); });
  const asymdpop::Result result = asymdpop::solve(problem);
  EXPECT_EQ(result.cost, 40 + 39 + 38);
  EXPECT_EQ(result.assignment.size(), 40);
  const asymdpop::Result refused = other_thread.get();
  EXPECT_EQ(refused.status, Status::infeasible);
  EXPECT_THAT(refused.conflict,
              testing::UnorderedElementsAre("budget", "constraint 42", "promises"));
}

TEST(Library, AStopRequestLeavesTheBestSoFar) {
  const Clique clique(40, 8, 1);
  std::stop_source source;
  const auto stop_at_first_answer = [&source](const asymdpop::Progress& progress) {
    if (progress.cost) source.request_stop();
  };
  const asymdpop::Result result =
      asymdpop::solve(clique.problem, {.on_progress = stop_at_first_answer}, source.get_token());
  EXPECT_EQ(result.status, Status::stopped);
  EXPECT_FALSE(result.cost);
  EXPECT_EQ(result.best.value().cost, clique.price(result.best->assignment));
  EXPECT_LT(result.best->bound, result.best->cost);
  EXPECT_EQ(asymdpop::solve(clique.problem, {}, source.get_token()).status, Status::stopped);
  EXPECT_THROW(
      asymdpop::solve(clique.problem, {.on_progress = [](const asymdpop::Progress&) { throw 7; }}),
      int);
}

TEST(Library, NeedsNoSignalToSolveOrStop) {
  const auto with_all_blocked = [] {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    std::stop_source source;
    const auto stop = [&source](const asymdpop::Progress&) { source.request_stop(); };
    return asymdpop::solve(Clique(40, 8, 1).problem, {.on_progress = stop}, source.get_token());
  };
  const auto on_child = std::signal(SIGCHLD, SIG_IGN);
  EXPECT_EQ(std::async(std::launch::async, with_all_blocked).get().status, Status::stopped);
  std::signal(SIGCHLD, on_child);
}

TEST(Library, ComparesNumbersBySizeAndLetsACallbackChangeTheProblem) {
  Problem problem;
  problem.variable("x", {0.5, 1, 1.5, 2});
  problem.require({"x"}, [](Values x) { return x[0] > 1; });
  int added = 0;
  problem.cost({"x"}, [&](Values x) {
    problem.variable("y" + std::to_string(++added), {0});
    return x[0].number();
  });
  const asymdpop::Result result = asymdpop::solve(problem);
  EXPECT_EQ(result.cost, 1.5);
  EXPECT_EQ(result.assignment.size(), 5);
  EXPECT_THROW(result.assignment.at("x").text(), asymdpop::Error);
  EXPECT_EQ(asymdpop::solve(Clique(40, 8, 1).problem, {.timeout_seconds = 0.3}).status,
            Status::timeout);
}

TEST(Library, SaysWhatIsWrongAndStaysUsable) {
  Problem problem;
  problem.variable("x", {1, "two"});
  const std::vector<std::pair<std::function<void()>, std::string>> mistakes{
      {[&] { problem.variable("x", {1}); }, "that of another variable"},
      {[&] {
         problem.variable("y", {1, 1});
       },
       "one of them twice"},
      {[&] { problem.variable("\xff", {1}); }, "not UTF-8"},
      {[&] { problem.cost("y + 1"); }, "'y' is unknown"},
      {[&] { problem.require("x <"); }, "syntax error"},
      {[&] { problem.cost({"x"}, [](Values) { return NAN; }); }, "with x = 1"},
      {[&] { asymdpop::solve(problem, {.mode = Mode::secure, .gap_percent = 1}); },
       "needs pruning"},
      {[&] { asymdpop::solve(Problem()); }, "no variables"},
      {[&] { Problem::read("absent.yaml"); }, "absent.yaml: cannot open it"},
      {[&] { asymdpop::join(Problem(), {.cluster = "cluster.yaml"}); }, "both cluster and key"},
      {[&] { Problem().if_absent("x", 1); }, "'x' is unknown"},
      {[&] { asymdpop::join("absent.yaml"); }, "absent.yaml: cannot open it"}};
  for (const auto& [mistake, message] : mistakes) {
    EXPECT_THAT(mistake, testing::ThrowsMessage<asymdpop::Error>(testing::HasSubstr(message)));
  }
  problem.cost("x == 1");
  std::vector<std::string> notes;
  const asymdpop::Result result = asymdpop::solve(
      problem, {.on_note = [&notes](const std::string& note) { notes.push_back(note); }});
  EXPECT_EQ(result.assignment.at("x"), asymdpop::Value("two"));
  EXPECT_THAT(notes, testing::ElementsAre(testing::HasSubstr("only ever true or false")));
}

}  // namespace
