#include "coordinator/core/pruning/work_shares.h"

#include <algorithm>

namespace asymdpop {
namespace {

// Most proofs that end soon have ended by then, and owe the walk nothing.
constexpr double kWorkBeforeWalk = 5e8;
// These are the walk's work for each step of the proof's.
constexpr double kLeastRatio = 0.05;
constexpr double kMostRatio = 4;
// Gains come ever more rarely. The walk has failed once it has gone this long without one, and
// several times as long as it took to the last.
constexpr double kLeastPatienceOfWalk = 2e10;
constexpr double kPatienceOverLastGain = 4;
// A finding comes at least this often.
constexpr double kMostWorkOfTask = 2e8;

}  // namespace

void WorkShares::count_proof(double work, double gain) {
  // Until the walk has had its chance, there is nothing to compare a gain with.
  if (walk_.work > 0) proof_.gain += gain;
  proof_.work += work;
}

void WorkShares::count_walk(double work, double gain) {
  walk_.work += work;
  walk_.gain += gain;
  if (gain > 0) walk_work_at_gain_ = walk_.work;
}

double WorkShares::work_for_walk(bool has_assignment) const {
  if (is_eager_) return walk_.work <= kMostRatio * proof_.work ? 1 : 0;
  if (proof_.work < kWorkBeforeWalk) return 0;
  const bool has_failed =
      walk_.work > kLeastPatienceOfWalk + kPatienceOverLastGain * walk_work_at_gain_;
  const double earned =
      has_assignment ? 2 * walk_.gain / std::max(1.0, proof_.gain) : kMostRatio / 16;
  const double ratio = has_failed ? kLeastRatio : std::clamp(earned, kLeastRatio, kMostRatio);
  return std::clamp(ratio * proof_.work - walk_.work, 0.0, kMostWorkOfTask);
}

}  // namespace asymdpop
