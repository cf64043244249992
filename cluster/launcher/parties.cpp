#include "cluster/launcher/parties.h"

#include <optional>

#include "agent/core/agent.h"
#include "agent/registry/registry.h"
#include "agent/runtime/agent_runtime.h"
#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cluster/launcher/process_title.h"
#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"
#include "coordinator/runtime/coordinator_runtime.h"

namespace asymdpop {
namespace {

template <typename Launch>
Launch read_launch(FileDescriptor input) {
  Launch launch;
  if (!launch.ParseFromString(read_all(input.get(), "the launch message"))) {
    throw failure("the launch message cannot be decoded");
  }
  return launch;
}

// No grace, since nobody would restart a party.
Timeouts timeouts_of(const wire::PartyLaunch& party) {
  return {.peer = party.peer_timeout(), .grace = 0, .join = 3 * party.peer_timeout()};
}

Share share_of(const wire::AgentLaunch& launch) {
  const wire::Declaration& declaration = launch.declaration();
  Problem problem{.objective = declaration.maximize() ? Objective::maximize : Objective::minimize};
  for (const wire::Variable& variable : declaration.variables()) {
    problem.variables.push_back(
        {variable.name(), variable.agent(), std::make_shared<const Domain>(domain_of(variable))});
  }
  for (int index = 0; index < launch.costs_size(); ++index) {
    const wire::FunctionScope& scope = declaration.functions(index);
    const wire::FunctionCosts& given = launch.costs(index);
    Costs costs{static_cast<int>(given.decimals()), {given.units().begin(), given.units().end()}};
    problem.functions.push_back({given.name(),
                                 scope.shared() ? std::nullopt : std::optional(launch.name()),
                                 {scope.variables().begin(), scope.variables().end()},
                                 std::make_shared<const Costs>(std::move(costs))});
  }
  return {launch.name(), std::move(problem)};
}

AgentConfig config_of(const wire::AgentLaunch& launch) {
  return {.share = share_of(launch),
          .keys = {launch.party().public_key(), launch.party().secret_key()},
          .coordinator = parse_address(launch.coordinator_address()).value(),
          .coordinator_key = launch.coordinator_key(),
          .timeouts = timeouts_of(launch.party()),
          .run_dir = launch.party().run_dir(),
          .log_payloads = launch.log_payloads(),
          .memory_limit = launch.memory_limit(),
          .threads = launch.threads(),
          .most_peers = launch.agent_count()};
}

// The launcher reports for the whole cluster, so a party tells it and prints nothing.
void tell_launcher(const FileDescriptor& output, const google::protobuf::MessageLite& message) {
  try {
    write_all(output.get(), message.SerializeAsString(), "the launcher");
  } catch (const Error& error) {
    print_error(error.what());
  }
}

wire::Outcome coordinate(const wire::CoordinatorLaunch& launch, const FileDescriptor& output,
                         Listener listener) {
  PhaseProgress progress;
  const auto on_outcome = [&](const wire::Outcome& outcome) {
    progress.clear();
    tell_launcher(output, outcome);
  };
  return run_coordinator({.keys = {launch.party().public_key(), launch.party().secret_key()},
                          .roster = {launch.roster().begin(), launch.roster().end()},
                          .settings = launch.settings(),
                          .algorithm = find_algorithm(launch.settings()).traits,
                          .timeouts = timeouts_of(launch.party()),
                          .run_dir = launch.party().run_dir(),
                          .on_note = print_note,
                          .on_progress = progress.callback(),
                          .on_outcome = on_outcome},
                         std::move(listener));
}

}  // namespace

int agent_main(std::span<FileDescriptor> descriptors) {
  wire::Finish finish;
  try {
    AgentConfig config = config_of(read_launch<wire::AgentLaunch>(std::move(descriptors[0])));
    set_process_title("agent " + config.share.agent);
    finish = run_agent(std::move(config));
  } catch (const std::exception& cause) {
    finish = finish_for(as_error(cause));
  }
  if (!finish.error().empty()) tell_launcher(descriptors[1], finish);
  return exit_code(from_wire(finish.status()));
}

int coordinator_main(std::span<FileDescriptor> descriptors) {
  set_process_title("coordinator");
  wire::Outcome outcome;
  try {
    outcome = coordinate(read_launch<wire::CoordinatorLaunch>(std::move(descriptors[0])),
                         descriptors[1], adopt_listener(std::move(descriptors[2])));
  } catch (const std::exception& cause) {
    outcome = failed_outcome(as_error(cause));
    tell_launcher(descriptors[1], outcome);
  }
  return exit_code(from_wire(outcome.status()));
}

}  // namespace asymdpop
