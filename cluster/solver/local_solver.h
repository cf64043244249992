#pragma once

#include <chrono>
#include <optional>

#include "cluster/launcher/local_cluster.h"
#include "cluster/run_folder/result_file.h"
#include "common/problem/problem.h"

namespace asymdpop {

struct LocalRun {
  Result result;
  bool was_stopped = false;  // A stop request ended the run, and the result is a failure.
};

// Solves one problem on this machine, and leaves the parties' logs in a run folder.
class LocalSolver {
 public:
  enum class Parties { processes, simulated };

  // Make it before reading the problem, as LocalCluster requires. The result's time counts from
  // now.
  explicit LocalSolver(Parties parties);

  // Throws an Error if it finds, before making the run folder, that the run cannot start. Any later
  // failure is in the result, which the caller is left to store.
  LocalRun solve(Problem problem, ClusterOptions options) &&;

 private:
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  std::optional<LocalCluster> cluster_;
};

}  // namespace asymdpop
