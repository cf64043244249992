#include "cluster/solver/solving_steps.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "agent/registry/registry.h"
#include "cluster/planning/machine_memory.h"
#include "cluster/planning/neutral_agents.h"
#include "cluster/planning/whole_problem.h"
#include "cluster/run_folder/run_folder.h"
#include "cluster/solver/explanation.h"
#include "common/formats/write.h"
#include "coordinator/planner/root.h"

namespace asymdpop {
namespace {

void sort_as_in_file(const Problem& problem, wire::Outcome& outcome) {
  std::unordered_map<std::string_view, std::size_t> position;
  for (const Variable& variable : problem.variables) {
    position.emplace(variable.name, position.size());
  }
  const auto sort = [&position](google::protobuf::RepeatedPtrField<wire::Assigned>& assignment) {
    std::sort(assignment.pointer_begin(), assignment.pointer_end(),
              [&position](const wire::Assigned* one, const wire::Assigned* other) {
                return position.at(one->variable()) < position.at(other->variable());
              });
  };
  sort(*outcome.mutable_assignment());
  if (outcome.has_best()) sort(*outcome.mutable_best()->mutable_assignment());
}

}  // namespace

Problem prepare_run(Problem problem, ClusterOptions& options, bool has_processes) {
  wire::Settings& settings = options.settings;
  // The coordinator would refuse these too, but only once every process has started.
  find_algorithm(settings);
  find_root(problem.variables, settings.root());
  problem = with_neutral_agents(std::move(problem), settings);
  settings.set_host_memory(memory_left_for_tables(has_processes ? agents_of(problem).size() : 1));
  options.memory_limit = memory_limit_or_default(settings.memory_limit());
  return in_form_for(std::move(problem), settings);
}

void keep_problem(const Problem& problem, const ClusterOptions& options,
                  const std::filesystem::path& folder) {
  if (!options.log_payloads) return;
  write_new_file(folder / kProblemFile, write_yaml(problem), Access::owner_only);
}

Result result_of(wire::Outcome outcome, const Problem& problem, const ClusterOptions& options,
                 const std::filesystem::path& folder, std::chrono::steady_clock::time_point began) {
  sort_as_in_file(problem, outcome);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began;
  Result result{std::move(outcome), options.settings.algorithm(),
                folder.empty() ? std::nullopt : std::optional(folder), elapsed.count(),
                privacy_of(options.settings)};
  explain(problem, options.seconds_to_explain, result);
  return result;
}

}  // namespace asymdpop
