#pragma once

#include <chrono>

#include "cluster/launcher/local_cluster.h"
#include "cluster/run_folder/result_file.h"

// What comes before and after the parties' work, for one who has the whole problem.
namespace asymdpop {

// Returns the problem as the agents are to get it, and completes the options. Throws an Error if
// the run cannot start.
Problem prepare_run(Problem problem, ClusterOptions& options, bool has_processes);

// Gives the problem to the audit, if the logs have payloads.
void keep_problem(const Problem& problem, const ClusterOptions& options,
                  const std::filesystem::path& folder);

// `folder` is empty if there is none.
Result result_of(wire::Outcome outcome, const Problem& problem, const ClusterOptions& options,
                 const std::filesystem::path& folder, std::chrono::steady_clock::time_point began);

}  // namespace asymdpop
