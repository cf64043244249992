#include <memory>
#include <nlohmann/json.hpp>

#include "agent/runtime/agent_runtime.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cli/run/result.h"
#include "cluster/party/party_file.h"
#include "cluster/run_folder/run_folder.h"
#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/log/log_file.h"
#include "common/net/footprint.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

constexpr int kJsonFormatVersion = 1;

struct AgentCall {
  std::string file;
  std::optional<Address> listen;
  std::optional<Address> advertise;
  std::optional<Address> coordinator;
  std::uint64_t memory_limit = 0;
  AgentAllowance allowance;
  Timeouts timeouts;
  std::string run_dir;
  bool json = false;
};

// Takes the command line's addresses over the file's, and checks that they can work together.
void settle_addresses(const AgentCall& call, AgentFile& file) {
  if (call.listen) file.listen = *call.listen;
  if (call.advertise) file.advertise = call.advertise;
  if (call.coordinator) file.coordinator = call.coordinator;
  if (!file.coordinator) {
    throw bad_input("{}: the coordinator has no 'address'; add one, or give --coordinator",
                    call.file);
  }
  const bool asks_for_loopback = file.listen.is_loopback();
  file.listen = address_to_bind(file.listen, print_warning);
  const Address& told = file.advertise ? *file.advertise : file.listen;
  if (told.is_wildcard()) {
    throw bad_input(
        "{}: other agents cannot dial {}; say where they reach this one, with 'advertise' or "
        "--advertise",
        call.file, told.host);
  }
  const bool is_local = asks_for_loopback || (file.advertise && file.advertise->is_loopback());
  if (is_local && !file.coordinator->is_loopback()) {
    print_warning("only agents on this machine can reach this one; for others, give --listen");
  }
}

void print_json(Status status, const std::string& error, const Json::object_t& assignment = {},
                const Json& agent = {}, const Json& run_dir = {}) {
  print_output(to_line({{"format_version", kJsonFormatVersion},
                        {"status", to_string(status)},
                        {"error", error.empty() ? Json() : Json(error)},
                        {"assignment", assignment},
                        {"agent", agent},
                        {"run_dir", run_dir}}) +
               "\n");
}

int deliver(const wire::Finish& finish, const std::string& agent, const std::string& run_dir,
            bool as_json) {
  const Status status = from_wire(finish.status());
  const std::string logs = "Log: " + agent_log_path(run_dir, agent).string();
  if (exit_code(status) != 0) print_error(finish.error());
  if (as_json) {
    Json::object_t assignment;
    for (const wire::Assigned& assigned : finish.assignment()) {
      assignment.emplace_back(assigned.variable(), to_json(from_wire(assigned.value())));
    }
    print_json(status, finish.error(), assignment, agent, run_dir);
  } else if (status == Status::optimal) {
    print_output(fmt::format("{}\n\n{}\n{}\n", styled("Optimal", Style::green),
                             assignment_table(finish.assignment()), printable(logs)));
  } else if (status == Status::infeasible) {
    print_output(fmt::format("{}: every assignment has a combination that someone forbids.\n\n{}\n",
                             styled("Infeasible", Style::yellow), printable(logs)));
  } else {
    print_note(logs);
  }
  return exit_code(status);
}

int take_part(const AgentCall& call) {
  AgentFile file = read_agent_file(call.file, print_warning);
  settle_addresses(call, file);
  require_threads(kPartyThreads - 1, "for an agent");  // This thread is the first.
  const std::string name = file.share.agent;
  const std::string run_dir = make_run_folder(call.run_dir);
  const wire::Finish finish = run_agent({.share = std::move(file.share),
                                         .keys = file.keys,
                                         .listen = file.listen,
                                         .advertise = file.advertise,
                                         .coordinator = *file.coordinator,
                                         .coordinator_key = file.coordinator_key,
                                         .timeouts = call.timeouts,
                                         .run_dir = run_dir,
                                         .log_payloads = call.allowance.log_payloads,
                                         .memory_limit = memory_limit_or_default(call.memory_limit),
                                         .threads = call.allowance.thread_count(),
                                         .on_note = print_note});
  return deliver(finish, name, run_dir, call.json);
}

Command agent_command() {
  const auto call = std::make_shared<AgentCall>();
  return {
      .name = "agent",
      .summary = "Run one agent of a cluster, from its own file",
      .example =
          "asymdpop agent street/cafe/agent.yaml\n"
          "asymdpop agent cafe.yaml --listen 192.0.2.2:7101 --coordinator 192.0.2.1:7100",
      .options = concatenate(
          {{argument("FILE", "The agent's share of the problem, with a 'party' section",
                     call->file),
            address_option("--listen", "Where to listen for other agents (default: as in FILE)",
                           read_listening_address, call->listen),
            address_option("--advertise",
                           "Where other agents reach this one, if not where it listens; the port "
                           "may be left out",
                           read_advertised_address, call->advertise),
            address_option("--coordinator", "Where the coordinator is (default: as in FILE)",
                           read_remote_address, call->coordinator),
            size_option("--memory-limit",
                        "Most memory for this process, as in 256M or 4G (default: the machine's)",
                        call->memory_limit)},
           agent_options(call->allowance),
           timeout_options(call->timeouts),
           {run_dir_option(call->run_dir), json_option(call->json)}}),
      .run = [call] { return take_part(*call); },
      .print_json_error = [](const Error& error) { print_json(error.status(), error.what()); }};
}

const Registration kAgentCommand(31, agent_command);

}  // namespace
}  // namespace asymdpop
