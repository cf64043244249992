#include "cluster/launcher/parties.h"

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "agent/core/agent.h"
#include "agent/core/round_allowance.h"
#include "agent/registry/registry.h"
#include "agent/runtime/agent_runtime.h"
#include "cluster/launcher/descriptors.h"
#include "cluster/launcher/launch_costs.h"
#include "cluster/launcher/notices.h"
#include "cluster/launcher/process_title.h"
#include "cluster/launcher/signals.h"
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

// There is no grace period, since nobody would restart a party.
Timeouts timeouts_of(const wire::PartyLaunch& party) {
  return {.peer = party.peer_timeout(), .grace = 0, .join = 3 * party.peer_timeout()};
}

std::shared_ptr<const Limit> limit_of(const wire::FunctionScope& term,
                                      const wire::Declaration& declaration) {
  const wire::Limit& given = declaration.limits(static_cast<int>(term.limit()) - 1);
  const bool is_public = !given.public_name().empty();
  Limit limit{is_public ? given.public_name() : fmt::format("{} (private)", term.limit()),
              is_public && !term.shared(), given.priced()};
  if (const wire::Resource& resource = given.resource(); given.has_resource()) {
    limit.resource = {resource.name(), resource.owner(), resource.periods()};
  }
  return std::make_shared<const Limit>(std::move(limit));
}

Share share_of(const wire::AgentLaunch& launch) {
  const wire::Declaration& declaration = launch.declaration();
  Problem problem{.objective = declaration.maximize() ? Objective::maximize : Objective::minimize};
  for (const wire::Variable& variable : declaration.variables()) {
    problem.variables.push_back({variable.name(), variable.agent(),
                                 std::make_shared<const Domain>(domain_of(variable)),
                                 variable.running_total()});
  }
  for (int index = 0; index < launch.costs_size(); ++index) {
    const wire::FunctionScope& scope = declaration.functions(index);
    const wire::FunctionCosts& given = launch.costs(index);
    problem.functions.push_back({given.name(),
                                 scope.shared() ? std::nullopt : std::optional(launch.name()),
                                 {scope.variables().begin(), scope.variables().end()},
                                 std::make_shared<const Costs>(unpack_costs(given))});
    if (scope.limit() > 0) problem.functions.back().term_of = limit_of(scope, declaration);
  }
  return {launch.name(), std::move(problem)};
}

std::optional<AgentStay> stay_of(const wire::AgentLaunch& launch, const FileDescriptor& line) {
  if (launch.party().kept_rounds() == 0) return std::nullopt;
  AgentStay stay{.kept_rounds = launch.party().kept_rounds(), .descriptor = line.get()};
  stay.take_new_share = [&line]() -> std::optional<Problem> {
    wire::AgentLaunch next;
    return receive_if_there(line, next) ? std::optional(share_of(next).problem) : std::nullopt;
  };
  if (launch.hands_in_results()) {
    stay.on_round = [&line](const wire::Finish& finish, const Share&) {
      send_message(line, finish);
    };
  }
  return stay;
}

std::optional<CoordinatorStay> stay_of(const wire::CoordinatorLaunch& launch,
                                       const FileDescriptor& line) {
  if (launch.party().kept_rounds() == 0) return std::nullopt;
  const auto take_prompt = [&line]() -> std::optional<std::uint64_t> {
    wire::NextRound next;
    return receive_if_there(line, next) ? std::optional(next.changes()) : std::nullopt;
  };
  return CoordinatorStay{.kept_rounds = launch.party().kept_rounds(),
                         .descriptor = line.get(),
                         .take_prompt = take_prompt};
}

AgentConfig config_of(const wire::AgentLaunch& launch, const FileDescriptor& ending) {
  return {.share = share_of(launch),
          // Whoever is told the answers has all costs already.
          .demands = {.rounds_per_day = kNoBoundOnRounds},
          .keys = {launch.party().public_key(), launch.party().secret_key()},
          .coordinator = parse_address(launch.coordinator_address()).value(),
          .coordinator_key = launch.coordinator_key(),
          .timeouts = timeouts_of(launch.party()),
          .run_dir = launch.party().run_dir(),
          .log_payloads = launch.log_payloads(),
          .memory_limit = launch.memory_limit(),
          .threads = launch.threads(),
          .most_peers = launch.agent_count(),
          .has_launcher = true,
          .stay = stay_of(launch, ending)};
}

void write_ending(const FileDescriptor& file, const google::protobuf::MessageLite& ending,
                  const NoticeSender& notices) {
  try {
    write_all(file.get(), ending.SerializeAsString(), "the launcher");
  } catch (const Error& error) {
    notices.note(fmt::format("error: {}", error.what()));
  }
}

CoordinatorConfig config_of(const wire::CoordinatorLaunch& launch, const FileDescriptor& ending) {
  return {.keys = {launch.party().public_key(), launch.party().secret_key()},
          .roster = {launch.roster().begin(), launch.roster().end()},
          .settings = launch.settings(),
          .algorithm = find_algorithm(launch.settings()).traits,
          .timeouts = timeouts_of(launch.party()),
          .run_dir = launch.party().run_dir(),
          .stay = stay_of(launch, ending)};
}

}  // namespace

int agent_main(std::span<FileDescriptor> descriptors) {
  const NoticeSender notices(std::move(descriptors[kNoticeSocket]));
  wire::Finish finish;
  bool stays = false;
  try {
    AgentConfig config =
        config_of(read_launch<wire::AgentLaunch>(std::move(descriptors[kLaunchFile])),
                  descriptors[kEndingFile]);
    stays = config.stay.has_value();
    set_process_title("agent " + config.share.agent);
    const StopOnSignals signals;
    config.stop = &signals.requests();
    finish = run_agent(std::move(config));
  } catch (const std::exception& cause) {
    finish = finish_for(as_error(cause));
  }
  if (!stays) write_ending(descriptors[kEndingFile], finish, notices);
  return exit_code(from_wire(finish.status()));
}

int coordinator_main(std::span<FileDescriptor> descriptors) {
  set_process_title("coordinator");
  NoticeSender notices(std::move(descriptors[kNoticeSocket]));
  bool stays = false;
  const auto report = [&](const wire::Outcome& outcome) {
    if (stays) return static_cast<void>(send_message(descriptors[kEndingFile], outcome));
    write_ending(descriptors[kEndingFile], outcome, notices);
  };
  wire::Outcome outcome;
  try {
    CoordinatorConfig config =
        config_of(read_launch<wire::CoordinatorLaunch>(std::move(descriptors[kLaunchFile])),
                  descriptors[kEndingFile]);
    stays = config.stay.has_value();
    const StopOnSignals signals;
    config.stop = &signals.requests();
    config.on_note = std::bind_front(&NoticeSender::note, &notices);
    config.on_progress = std::bind_front(&NoticeSender::progress, &notices);
    config.on_standing = std::bind_front(&NoticeSender::standing, &notices);
    config.on_outcome = report;
    outcome = run_coordinator(std::move(config), adopt_listener(std::move(descriptors[kListener])));
    if (stays) report(outcome);
  } catch (const std::exception& cause) {
    outcome = failed_outcome(as_error(cause));
    report(outcome);
  }
  return exit_code(from_wire(outcome.status()));
}

}  // namespace asymdpop
