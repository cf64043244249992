#include "coordinator/core/pruning/work_shares.h"

#include <gtest/gtest.h>

namespace asymdpop {
namespace {

// Returns the walk's part of the work, if each gains so much in each of its tasks.
double part_of_walk(double total_work, double gain_of_walk, double gain_of_proof) {
  constexpr double kWorkOfProof = 1e8;
  WorkShares shares(/*is_eager=*/false);
  double walked = 0;
  double proved = 0;
  while (walked + proved < total_work) {
    if (const double due = shares.work_for_walk(/*has_assignment=*/true); due > 0) {
      shares.count_walk(due, gain_of_walk);
      walked += due;
    } else {
      shares.count_proof(kWorkOfProof, gain_of_proof);
      proved += kWorkOfProof;
    }
  }
  return walked / (walked + proved);
}

TEST(WorkShares, LeaveAShortProofAlone) { EXPECT_EQ(part_of_walk(3e8, 100, 1), 0); }

TEST(WorkShares, GoToWhatGainsButStarveNeither) {
  EXPECT_NEAR(part_of_walk(1e11, 100, 1), 0.8, 0.05);
  EXPECT_NEAR(part_of_walk(1e11, 0, 100), 0.05, 0.01);
}

TEST(WorkShares, ReturnToTheProofWhenTheWalkHasLongStoppedGaining) {
  WorkShares shares(/*is_eager=*/false);
  shares.count_proof(1e11, 0);
  shares.count_walk(1e10, 1e6);
  EXPECT_GT(shares.work_for_walk(/*has_assignment=*/true), 0);
  shares.count_walk(1e11, 0);
  EXPECT_EQ(shares.work_for_walk(/*has_assignment=*/true), 0);
}

}  // namespace
}  // namespace asymdpop
