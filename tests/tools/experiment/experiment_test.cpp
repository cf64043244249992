#include <gmock/gmock.h>

#include <cstdlib>
#include <fstream>

#include "common/base/error.h"
#include "common/tree/strategy.h"
#include "tests/support/brute_force.h"
#include "tools/experiment/csv.h"
#include "tools/experiment/medians.h"
#include "tools/experiment/runner.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr RunBudget kAmple{
    .operations = 1'000'000'000, .messages = 1'000'000, .memory = 1 << 30, .seconds = 600};

Measurement measure_with(const std::string& series, const RunBudget& budget) {
  return measure(clique_adcop(6, 4, 1), parse_series(series).front(), budget, 1, false);
}

TEST(Series, TakeTheirSettingsFromTheirNames) {
  const std::vector<Series> series = parse_series("atwb, asymdpop:kp=all:ke=2:planned:sealed");
  ASSERT_EQ(series.size(), 2U);
  EXPECT_TRUE(series[0].settings.tree_by_degree());
  const wire::Settings& settings = series[1].settings;
  EXPECT_EQ(settings.kp(), kAll);
  EXPECT_EQ(settings.ke(), 2U);
  EXPECT_TRUE(settings.sealed() && !settings.tree_by_degree());
  for (const char* wrong : {"", "adopt", "dpop,dpop", "dpop:sealed", "asymdpop:kp=1", "dpop:k"}) {
    EXPECT_THROW(parse_series(wrong), Error) << wrong;
  }
}

TEST(Measure, GivesTheOptimumOrTheLimitThatStoppedIt) {
  const std::string optimum = std::to_string(brute_force_optimum(clique_adcop(6, 4, 1)));
  for (const char* series : {"asymdpop:kp=all", "pt-isabb:kp=all"}) {
    const Measurement run = measure_with(series, kAmple);
    EXPECT_EQ(run.cost, optimum);
    RunBudget budget = kAmple;
    budget.operations = static_cast<std::uint64_t>(run.figures[kNclo].value()) - 1;
    EXPECT_THAT(measure_with(series, budget).note, HasSubstr("operations"));
    budget = kAmple;
    budget.messages = 10;
    EXPECT_THAT(measure_with(series, budget).note, HasSubstr("messages"));
    budget = kAmple;
    budget.memory = 4096;
    EXPECT_EQ(measure_with(series, budget).note, "memory");
  }
}

TEST(Csv, KeepsAnyNameAsText) {
  const std::vector<std::string> fields{"", "a,b", "\"", "say \"\"so\"", "\"a\",", "plain"};
  const std::string line = csv_line(fields);
  EXPECT_EQ(csv_fields(line.substr(0, line.size() - 1)), fields);
  EXPECT_EQ(csv_text("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text("café\n\xff\t"), "café\\x0a\\xff\\x09");
}

class Stored : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = testing::TempDir() + "experiment-XXXXXX";
    ASSERT_NE(::mkdtemp(pattern.data()), nullptr);
    folder = pattern;
    csv = folder / "runs.csv";
    experiment = paper_experiment("agents", 1, 4);
    experiment.points.resize(2);
    experiment.series = parse_series("dpop,syncabb");
  }
  void TearDown() override { std::filesystem::remove_all(folder); }

  RunKey key(std::size_t point, std::uint64_t instance, std::size_t series) const {
    return {experiment.points[point], instance, experiment.series[series]};
  }

  std::filesystem::path folder;
  std::filesystem::path csv;
  Experiment experiment;
};

TEST_F(Stored, ARunOverBudgetCountsAsTheLargestInAMedian) {
  Results results(csv);
  const auto median = [&] {
    return medians_of(results, experiment.points[0], experiment.series[0]).figures[kBytes];
  };
  results.add(key(0, 1, 0), {.ending = Ending::optimal, .figures = {10}});
  results.add(key(0, 2, 0), {.ending = Ending::over_budget});
  results.add(key(0, 3, 0), {.ending = Ending::optimal, .figures = {40}});
  results.add(key(0, 4, 0), {.ending = Ending::infeasible, .figures = {20}});
  EXPECT_EQ(median(), 30.0);
  results.add(key(0, 4, 0), {.ending = Ending::skipped});
  EXPECT_EQ(median(), std::nullopt);
}

TEST_F(Stored, TwoOptimaThatDifferStopTheExperiment) {
  Results results(csv);
  results.add(key(0, 2, 1), {.ending = Ending::optimal, .cost = "1"});
  EXPECT_THAT([&] { run_missing(experiment, {.budget = kAmple}, results); },
              ThrowsMessage<Error>(HasSubstr("but syncabb finds 1, in the experiment agents at "
                                             "point 8, instance 2")));
}

TEST_F(Stored, SkippedRunsAreMarkedAndRunOnceTheyAreWanted) {
  RunnerOptions options{.budget = kAmple, .skips_hopeless = true};
  options.budget.messages = 200;
  {
    Results results(csv);
    run_missing(experiment, options, results);
    EXPECT_EQ(results.find(key(0, 2, 1))->ending, Ending::over_budget);
    EXPECT_EQ(results.find(key(0, 3, 1))->ending, Ending::skipped);
    EXPECT_EQ(results.find(key(1, 1, 1))->ending, Ending::skipped);
    EXPECT_EQ(results.find(key(1, 4, 0))->ending, Ending::optimal);
  }
  Results results(csv);
  options.skips_hopeless = false;
  run_missing(experiment, options, results);
  EXPECT_EQ(results.find(key(1, 1, 1))->ending, Ending::over_budget);
}

TEST_F(Stored, ALineThatWasCutOffIsDroppedAndADamagedOneIsNamed) {
  Results(csv).add(key(0, 1, 0), {.ending = Ending::optimal, .cost = "7", .figures = {0.1}});
  std::ofstream(csv, std::ios::app) << "8,2,dpop,optimal,7";
  EXPECT_EQ(Results(csv).find(key(0, 1, 0))->figures[kBytes], 0.1);
  EXPECT_EQ(Results(csv).find(key(0, 2, 0)), nullptr);
  std::ofstream(csv, std::ios::app) << "8,2,dpop,optimal,7,many,,,,,\n";
  EXPECT_THAT([&] { return Results(csv); }, ThrowsMessage<Error>(HasSubstr("runs.csv:3: ")));
}

TEST_F(Stored, AFolderServesOneBudgetAndOneExperimentAtATime) {
  const auto refusal = [this](const RunBudget& budget) -> std::string {
    try {
      claim_results_folder(folder, budget);
      return "";
    } catch (const Error& error) {
      return error.what();
    }
  };
  {
    const FileDescriptor lock = claim_results_folder(folder, kAmple);
    EXPECT_THAT(refusal(kAmple), HasSubstr("another experiment"));
  }
  EXPECT_EQ(refusal(kAmple), "");
  EXPECT_THAT(refusal({}), HasSubstr("another budget"));
  replace_file(folder / "experiment.json", R"({"format_version": 2})");
  EXPECT_THAT(refusal(kAmple), HasSubstr("newer version"));
  std::filesystem::rename(folder / "experiment.json", folder / "notes.txt");
  EXPECT_THAT(refusal(kAmple), HasSubstr("new or empty folder"));
}

}  // namespace
}  // namespace asymdpop
