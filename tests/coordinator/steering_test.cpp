#include "coordinator/core/pruning/steering.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>

#include "cluster/planning/whole_problem.h"
#include "cluster/simulator/simulator.h"
#include "common/base/random.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

constexpr Cost kTableBound = 1000;
constexpr SearchSizes kSizes{.batch_rows = 64, .beam_rows = 4096, .remembered_rows = 128};

bool is_beam(const wire::Task& task) { return task.has_search() && task.search().most_work() == 0; }

wire::Finding finding_of(Cost bound, std::uint64_t work = 0) {
  wire::Finding finding;
  finding.set_bound(bound);
  finding.set_work(work);
  return finding;
}

Bracket between(Cost bound, Cost cost) { return {bound, cost, cost}; }

// The problem is so wide that larger tables always fit, unless the settings allow none.
class SteeringTest : public testing::Test {
 protected:
  SteeringTest() {
    settings.set_prune(wire::Settings::ON);
    plan = plan_pruning(graph_problem(random_edges(20, 0.8, 1), 4), settings).value();
  }

  Caps caps() const { return {plan, settings, 0}; }

  Steering after_tables() const {
    Steering steering(caps(), kSizes);
    steering.first_task();
    steering.take(finding_of(kTableBound));
    return steering;
  }

  Steering after_beam(Cost bound = kTableBound) const {
    Steering steering = after_tables();
    steering.next_task({kTableBound});
    steering.take(finding_of(bound));
    return steering;
  }

  wire::Settings settings = SimulationOptions().settings;
  Plan plan;
};

TEST_F(SteeringTest, BuildsTheFirstTablesAndThenRunsABeamBelowTheBestCost) {
  EXPECT_EQ(Steering(caps(), kSizes).first_task().build().cap(), caps().first().cap);
  const wire::Task task = after_tables().next_task(between(kTableBound, 1500));
  ASSERT_TRUE(is_beam(task));
  EXPECT_EQ(task.search().limit(), 1500);
  EXPECT_EQ(task.search().sweep().first_rows(), task.search().sweep().most_rows());
}

TEST_F(SteeringTest, CountsSmoothingAsWork) {
  Steering steering(caps(), {.has_room_to_spare = true}, Steering::Smoothing::at_once);
  steering.first_task();
  steering.take(finding_of(kTableBound));
  const double before = steering.work_done();
  ASSERT_TRUE(steering.next_task({kTableBound}).has_smooth());
  EXPECT_EQ(steering.work_done(), before + caps().work_of_smoothing());
}

TEST_F(SteeringTest, LetsOnlyTheBeamOfLargeTablesWaitAndOnlyWithAnAssignment) {
  const Bracket known = between(kTableBound, 1500);
  Steering steering = after_tables();
  EXPECT_FALSE(steering.can_wait(known));
  for (int tasks = 0; tasks < 100 && !(steering.has_new_tables() && steering.can_wait(known));
       ++tasks) {
    steering.next_task(known);
    steering.take(finding_of(kTableBound, /*work=*/1ULL << 40));
  }
  EXPECT_TRUE(steering.has_new_tables() && steering.can_wait(known));
  EXPECT_FALSE(steering.can_wait({kTableBound}));
}

TEST_F(SteeringTest, DivesWithoutAnAssignmentAndThenRaisesTheCap) {
  Steering steering = after_beam();
  const wire::Task::Search dive = steering.next_task({kTableBound}).search();
  const CapForecast larger = caps().after(caps().first()).value();
  EXPECT_EQ(dive.limit(), kForbidden);
  EXPECT_GT(dive.most_work(), 0U);
  EXPECT_LT(dive.most_work(), larger.work);

  steering.take(finding_of(kTableBound, dive.most_work()));
  EXPECT_EQ(steering.next_task({kTableBound}).build().cap(), larger.cap);
  steering.take(finding_of(kTableBound));
  EXPECT_TRUE(is_beam(steering.next_task({kTableBound})));
}

TEST_F(SteeringTest, StopsADiveAtItsPatienceButAlwaysRunsTheBeam) {
  EXPECT_FALSE(after_tables().is_out_of_patience({.patience = 0}));
  Steering steering = after_beam();
  const Bracket known{.bound = kTableBound, .patience = caps().first().work + 100};
  ASSERT_FALSE(steering.is_out_of_patience(known));
  const std::uint64_t work = steering.next_task(known).search().most_work();
  EXPECT_LE(work, 100U);
  steering.take(finding_of(kTableBound, work));
  EXPECT_TRUE(steering.is_out_of_patience(known));
}

TEST_F(SteeringTest, ProvesALittleMoreThanIsKnownAndNoMoreThanTheGoal) {
  const Cost limit = after_beam(1100).next_task(between(1100, 2000)).search().limit();
  EXPECT_GT(limit, 1100);
  EXPECT_LT(limit, 1200);
  const Bracket with_gap{.bound = 1100, .cost = 2000, .goal = 1105};
  EXPECT_EQ(after_beam(1100).next_task(with_gap).search().limit(), 1105);
}

TEST_F(SteeringTest, ForecastsTheWholeProofOnlyFromOneThatEnded) {
  // The first proof takes little work. It ends, or is cut off just short of its limit.
  const auto second_task = [this](Cost cost, Cost short_by) {
    Steering steering = after_beam(1100);
    const Cost bound = steering.next_task(between(1100, cost)).search().limit() - short_by;
    steering.take(finding_of(bound, 100));
    return steering.next_task(between(bound, cost));
  };
  EXPECT_EQ(second_task(1200, 0).search().limit(), 1200);
  EXPECT_LT(second_task(1200, 1).search().limit(), 1200);
  EXPECT_TRUE(second_task(100'000, 0).has_build());
  EXPECT_TRUE(second_task(100'000, 1).has_search());
}

TEST_F(SteeringTest, WidensTheBeamAndAllowsMoreWorkUnderTheLastCap) {
  settings.set_most_cap(1);
  Steering steering = after_tables();
  std::uint32_t rows = 0;
  std::uint64_t work = 0;
  for (int step = 0; step < 12; ++step) {
    const wire::Task task = steering.next_task({kTableBound});
    ASSERT_TRUE(task.has_search());
    if (is_beam(task)) {
      EXPECT_GT(task.search().sweep().most_rows(), rows);
      rows = task.search().sweep().most_rows();
    } else {
      EXPECT_GT(task.search().most_work(), work);
      work = task.search().most_work();
    }
    steering.take(finding_of(kTableBound, task.search().most_work()));
  }
  EXPECT_EQ(rows, kSizes.beam_rows);
}

// The root's work is a power of the slack that it proves, which the steering is not told.
TEST_F(SteeringTest, ReachesAProofInAFewTimesTheWorkOfTheLastSearch) {
  settings.set_most_cap(1);
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Cost gap = random.between(100, 100'000);
    const double power = 2 + 10 * random.fraction();
    const double whole_work = std::pow(10, 9 + 3 * random.fraction());
    Bracket known = between(kTableBound, kTableBound + gap);
    Steering steering = after_beam();
    std::set<std::uint32_t> sweeps;
    double spent = 0;
    while (known.bound < known.cost) {
      const wire::Task::Search search = steering.next_task(known).search();
      ASSERT_TRUE(sweeps.insert(search.sweep().number()).second && sweeps.size() < 200) << seed;
      ASSERT_TRUE(search.limit() > known.bound && search.limit() <= known.cost) << seed;
      const double part =
          static_cast<double>(search.limit() - kTableBound) / static_cast<double>(gap);
      const double needed = whole_work * std::pow(part, power);
      const double work = std::min(needed, static_cast<double>(search.most_work()));
      if (work == needed) known.bound = search.limit();
      steering.take(finding_of(work == needed ? known.bound : kTableBound, std::llround(work)));
      spent += work;
    }
    EXPECT_LT(spent, 3 * whole_work) << seed;
  }
}

}  // namespace
}  // namespace asymdpop
