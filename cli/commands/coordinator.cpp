#include <chrono>
#include <cstdio>
#include <memory>

#include "agent/registry/registry.h"
#include "cli/console/events.h"
#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cli/run/result.h"
#include "cluster/launcher/signals.h"
#include "cluster/party/prepare.h"
#include "cluster/run_folder/run_folder.h"
#include "common/base/text.h"
#include "coordinator/planner/committee.h"
#include "coordinator/runtime/coordinator_runtime.h"

namespace asymdpop {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

struct CoordinatorCall {
  PartySource source;
  CoordinatorAddresses addresses;
  PlanChoices choices{.prunes_unasked = false};
  Timeouts timeouts;
  std::string run_dir;
  StayChoices stay;
  bool json = false;
};

// Shows the result at once, though the coordinator stays until every agent has it.
int deliver_now(const Result& result, bool as_json) {
  try {
    const int code = deliver_result(result, as_json);
    std::fflush(stdout);
    return code;
  } catch (const std::exception& cause) {
    print_error(cause.what());
    return exit_code(Status::failed);
  }
}

int coordinate(const CoordinatorCall& call) {
  PlanChoices choices = call.choices;
  auto [config, listener, relay] =
      prepare_coordinator(call.source, call.addresses, choices.given, print_warning);
  const wire::Settings settings = choices.settings();
  config.algorithm = find_algorithm(settings).traits;
  std::vector<std::string> agents;
  for (const wire::Peer& agent : config.roster) agents.push_back(agent.name());
  check_committee(settings, agents);
  const fs::path run_dir = make_run_folder(call.run_dir);
  if (const std::optional<fs::path> kept = set_aside(run_dir / kResultFile, '.')) {
    print_note("the earlier result is now " + kept->string());
  }
  note_fingerprint(config.cluster);
  print_note(fmt::format("listening on {} for {}{}", to_string(listener.address),
                         plural(config.roster.size(), "agent"),
                         relay ? ", and relaying on " + to_string(relay->address) : ""));

  Clock::time_point began = Clock::now();
  PhaseProgress progress;
  int code = exit_code(Status::failed);
  const auto on_outcome = [&](const wire::Outcome& outcome) {
    progress.clear();
    const std::chrono::duration<double> elapsed = Clock::now() - began;
    const fs::path folder = call.stay.stays ? round_folder(run_dir, outcome.round()) : run_dir;
    code = deliver_now(
        {outcome, settings.algorithm(), folder, elapsed.count(), privacy_of(settings)}, call.json);
  };
  config.settings = settings;
  config.timeouts = call.timeouts;
  config.run_dir = run_dir;
  config.on_note = print_note;
  config.on_progress = progress.callback();
  config.on_standing = progress.standing_callback();
  config.on_outcome = on_outcome;
  if (call.stay.stays) {
    config.stay = {.kept_rounds = static_cast<std::uint32_t>(call.stay.kept_rounds),
                   .on_round_begins = [&began] { began = Clock::now(); }};
  }
  const StopOnSignals signals;
  config.stop = &signals.requests();
  run_coordinator(std::move(config), std::move(listener), std::move(relay));
  return call.stay.stays ? 0 : code;
}

Command coordinator_command() {
  const auto call = std::make_shared<CoordinatorCall>();
  return {
      .name = "coordinator",
      .summary = "Run the coordinator of a cluster, which sees no costs",
      .example =
          "asymdpop coordinator --cluster cluster.yaml --key coordinator.key --wait 60\n"
          "asymdpop coordinator roster.yaml --listen 0.0.0.0:7100 --secure --json",
      .options = concatenate(
          {{optional_argument("FILE", "Without --cluster, the coordinator's file with the roster",
                              call->source.file)},
           seat_options(call->source.seat),
           {address_option("--listen", "Where to listen for agents (default: as in the file)",
                           read_listening_address, call->addresses.listen),
            address_option("--relay",
                           "Where to relay for agents that cannot reach each other (default: as in "
                           "the cluster file)",
                           read_listening_address, call->addresses.relay),
            wait_option("--wait", "Time to wait for optional agents", 0, call->timeouts.wait)},
           plan_options(call->choices),
           {time_limit_option(call->choices.given)},
           timeout_options(call->timeouts),
           stay_options(call->stay),
           {run_dir_option(call->run_dir), json_option(call->json), events_option()}}),
      .run = [call] { return coordinate(*call); },
      .print_json_error =
          [call](const Error& error) {
            print_failed_json(error, call->choices.given.algorithm());
          }};
}

const Registration kCoordinatorCommand(32, coordinator_command);

}  // namespace
}  // namespace asymdpop
