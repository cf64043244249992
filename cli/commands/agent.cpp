#include "agent/core/agent.h"

#include <algorithm>
#include <memory>

#include "agent/runtime/agent_runtime.h"
#include "cli/console/events.h"
#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cli/run/result.h"
#include "cluster/launcher/signals.h"
#include "cluster/party/own_result.h"
#include "cluster/party/prepare.h"
#include "cluster/party/share_watch.h"
#include "cluster/planning/machine_memory.h"
#include "cluster/run_folder/run_folder.h"
#include "common/base/text.h"
#include "common/log/log_file.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

struct AgentCall {
  PartySource source;
  std::string problem_file;
  AgentAddresses addresses;
  std::uint64_t memory_limit = 0;
  AgentAllowance allowance;
  Timeouts timeouts;
  double seconds_to_explain = kDefaultSecondsToExplain;
  std::string run_dir;
  StayChoices stay;
  bool json = false;
};

// Returns an empty text if there is neither an answer nor an assignment.
std::string as_text(const OwnResult& result, const Problem& share) {
  const wire::Finish& finish = result.finish;
  const Status status = from_wire(finish.status());
  const bool has_costs = std::ranges::any_of(
      share.functions, [](const Function& one) { return one.owner.has_value(); });
  const std::string cost =
      has_costs && result.cost
          ? fmt::format("Own {}: {}\n", share.objective == Objective::maximize ? "utility" : "cost",
                        *result.cost)
          : "";
  if (status == Status::infeasible) {
    return styled("Infeasible", Style::yellow) +
           ": every assignment has a combination that someone forbids.\n\n" +
           (result.conflict ? "This agent's own file is already infeasible. " +
                                  conflict_as_text(*result.conflict)
                            : "");
  }
  if (status != Status::optimal) {
    return finish.has_best() ? best_as_text(status, finish.best()) + "\n" + cost : "";
  }
  wire::Best optimum;
  *optimum.mutable_assignment() = finish.assignment();
  return best_as_text(status, optimum) + "\n" + cost;
}

int deliver(const OwnResult& result, const Share& share, const std::string& run_dir, bool as_json) {
  int code = exit_code(from_wire(result.finish.status()));
  const std::string logs = "Log: " + agent_log_path(run_dir, share.agent).string();
  if (code != 0) print_error(result.finish.error());
  try {
    store_own_result(result, share.agent, run_dir);
  } catch (const Error& error) {
    // The answer is still printed, since that may be the only copy.
    print_error(error.what());
    if (code == 0) code = exit_code(Status::failed);
  }
  if (as_json) {
    print_output(own_result_json(result, share.agent, run_dir));
  } else if (const std::string text = as_text(result, share.problem); !text.empty()) {
    print_output(round_as_text(result.finish.round()) + text +
                 absent_as_text(result.finish.absent()) + printable(logs) + "\n");
  } else {
    print_note(logs);
  }
  return code;
}

wire::Finish run_until_stopped(AgentConfig config) {
  const StopOnSignals signals;
  config.stop = &signals.requests();
  return run_agent(std::move(config));
}

AgentConfig read_files(const AgentCall& call) {
  PhaseProgress progress;
  AgentConfig config = prepare_agent(call.source, call.problem_file, call.addresses,
                                     {.warn = print_warning, .on_progress = progress.callback()});
  progress.clear();
  return config;
}

AgentConfig completed(AgentConfig config, const AgentCall& call) {
  note_fingerprint(config.cluster);
  config.timeouts = call.timeouts;
  config.run_dir = make_run_folder(call.run_dir);
  config.log_payloads = call.allowance.log_payloads;
  config.memory_limit = memory_limit_or_default(call.memory_limit);
  config.threads = call.allowance.thread_count();
  config.on_note = print_note;
  return config;
}

int take_part(const AgentCall& call) {
  AgentConfig config = completed(read_files(call), call);
  const Share share = config.share;
  const std::string run_dir = config.run_dir;
  const OwnResult result =
      own_result_of(run_until_stopped(std::move(config)), share, call.seconds_to_explain);
  return deliver(result, share, run_dir, call.json);
}

int stay(const AgentCall& call) {
  std::vector<std::string> files{call.source.file, call.problem_file};
  std::erase(files, "");
  ShareWatch watch(
      files, [&call] { return read_files(call); }, print_error);
  AgentConfig config = completed(watch.read_at_start(), call);
  set_aside_answer(config.share.agent, config.run_dir);
  const auto on_round = [&call, run_dir = config.run_dir](const wire::Finish& finish,
                                                          const Share& share) {
    try {
      deliver(own_result_of(finish, share, call.seconds_to_explain), share,
              round_folder(run_dir, finish.round()), call.json);
      flush_output();
    } catch (const std::exception& cause) {
      print_error(cause.what());
    }
  };
  config.stay = {.kept_rounds = static_cast<std::uint32_t>(call.stay.kept_rounds),
                 .take_new_share = [&watch] { return watch.take_new_share(); },
                 .descriptor = watch.descriptor(),
                 .on_round = on_round};
  const StopOnSignals signals;
  config.stop = &signals.requests();
  const wire::Finish last = run_agent(std::move(config));
  if (signals.first_signal() == 0) throw Error(from_wire(last.status()), last.error());
  return 0;
}

Option listen_option(AgentAddresses& addresses) {
  return {.name = "--listen",
          .value_name = "HOST:PORT",
          .help = "Where to listen for other agents, or none (default: as in 'party', or none)",
          .accept = [&addresses](const std::string& text) {
            addresses.listens_nowhere = is_nowhere(text);
            if (!addresses.listens_nowhere) addresses.listen = read_listening_address(text);
          }};
}

Command agent_command() {
  const auto call = std::make_shared<AgentCall>();
  return {
      .name = "agent",
      .summary = "Run one agent of a cluster, with its own costs",
      .example =
          "asymdpop agent costs.yaml --cluster cluster.yaml --key cafe.key\n"
          "asymdpop agent cafe.yaml --listen 192.0.2.2:7101 --coordinator 192.0.2.1:7100",
      .options = concatenate(
          {{optional_argument(
               "FILE", "The agent's part of the problem; without --cluster, with a 'party' section",
               call->source.file)},
           seat_options(call->source.seat),
           {text_option("--problem", "FILE",
                        "More of the agent's share, in YAML or JSON; - is standard input",
                        call->problem_file),
            listen_option(call->addresses),
            address_option("--advertise",
                           "Where other agents reach this one, if not where it listens; the port "
                           "may be left out",
                           read_advertised_address, call->addresses.advertise),
            address_option("--coordinator", "Where the coordinator is (default: as in FILE)",
                           read_remote_address, call->addresses.coordinator),
            size_option("--memory-limit",
                        "Most memory for this process, as in 256M or 4G (default: the machine's)",
                        call->memory_limit)},
           agent_options(call->allowance),
           timeout_options(call->timeouts),
           stay_options(call->stay),
           {explain_option(call->seconds_to_explain), run_dir_option(call->run_dir),
            json_option(call->json), events_option(), end_with_parent_option()}}),
      .run = [call] { return call->stay.stays ? stay(*call) : take_part(*call); },
      .print_json_error =
          [](const Error& error) { print_output(own_result_json({finish_for(error)})); }};
}

const Registration kAgentCommand(31, agent_command);

}  // namespace
}  // namespace asymdpop
