#include "cluster/launcher/local_cluster.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <map>

#include "cluster/launcher/parties.h"
#include "cluster/launcher/signals.h"
#include "cluster/launcher/warm_up.h"
#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/net/footprint.h"
#include "common/net/keys.h"
#include "common/net/listener.h"
#include "common/problem/declaration.h"
#include "common/problem/share.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {
namespace {

// A file with no name, so that neither costs nor keys ever lie on a disk.
FileDescriptor memory_file(std::string_view content = "") {
  FileDescriptor file(::memfd_create("asymdpop", MFD_CLOEXEC));
  if (file.get() < 0) {
    throw failure("cannot open another file: {}; raise 'ulimit -n'", std::strerror(errno));
  }
  write_all(file.get(), content, "memory");
  ::lseek(file.get(), 0, SEEK_SET);
  return file;
}

// The launcher has a file for each agent, as the coordinator has a link. An agent checks the files
// for its peers when it learns who they are.
void require_room_for(std::size_t agents) {
  constexpr std::size_t kInheritedFiles =
      4;  // What a party gets from the launcher and the fork server.
  const std::string purpose = fmt::format("for {} without --in-process", plural(agents, "agent"));
  RoomForFiles().require(kInheritedFiles + kPartyFiles + agents * kFilesToAnswer, purpose);
  require_threads((agents + 1) * kPartyThreads, purpose);
}

// The fork server rehearses a connection, and would die without a word if that did not fit.
ForkServer start_fork_server() {
  constexpr std::string_view kPurpose = "to solve without --in-process";
  RoomForFiles().require(kPartyFiles, kPurpose);
  require_threads(kPartyThreads, kPurpose);
  return ForkServer(warm_up_for_parties);
}

// What a child wrote to its standard output, if anything.
template <typename Message>
std::optional<Message> read_message(const FileDescriptor& file) {
  std::string bytes(::lseek(file.get(), 0, SEEK_END), '\0');
  Message message;
  const bool is_whole = !bytes.empty() && ::pread(file.get(), bytes.data(), bytes.size(), 0) > 0 &&
                        message.ParseFromString(bytes);
  return is_whole ? std::optional(message) : std::nullopt;
}

class Supervisor {
 public:
  Supervisor(ForkServer& fork_server, const Problem& problem, const ClusterOptions& options)
      : fork_server_(fork_server), options_(options), shares_(split_into_shares(problem)) {
    for (std::size_t agent = 0; agent < shares_.size(); ++agent) {
      agent_keys_.push_back(generate_key_pair());
    }
  }

  ClusterRun run() {
    fork_server_.wait_until_prepared();  // The threads of its rehearsal are not to be counted.
    require_room_for(shares_.size());
    start_coordinator();
    std::optional<ClusterRun> ended;
    for (std::size_t agent = 0; agent < shares_.size() && !ended; ++agent) {
      start_agent(agent);
      ended = look_for_end();
    }
    while (!ended) {
      wait_for_either(fork_server_.descriptor(), signals_.descriptor(), -1);
      ended = look_for_end();
    }
    fork_server_.close();
    if (ended->outcome.agents().empty()) list_agents(ended->outcome);
    return *ended;
  }

 private:
  struct Process {
    pid_t pid = 0;
    FileDescriptor output;
  };

  wire::PartyLaunch party(const KeyPair& keys) const {
    wire::PartyLaunch launch;
    launch.set_public_key(keys.public_key);
    launch.set_secret_key(keys.secret_key);
    launch.set_run_dir(options_.run_dir.string());
    launch.set_peer_timeout(options_.peer_timeout);
    return launch;
  }

  void start(ForkServer::Main main, const google::protobuf::MessageLite& launch,
             std::vector<int> descriptors) {
    const FileDescriptor input = memory_file(launch.SerializeAsString());
    FileDescriptor output = memory_file();
    descriptors.insert(descriptors.begin(), {input.get(), output.get()});
    const pid_t pid = fork_server_.start(main, descriptors);
    running_[pid] = processes_.size();
    processes_.push_back({pid, std::move(output)});
  }

  // Its port listens before it starts, so no agent has to dial twice.
  void start_coordinator() {
    const Listener listener = listen_on({"127.0.0.1", 0});
    coordinator_address_ = to_string(listener.address);
    wire::CoordinatorLaunch launch;
    *launch.mutable_party() = party(coordinator_keys_);
    *launch.mutable_settings() = options_.settings;
    for (std::size_t agent = 0; agent < shares_.size(); ++agent) {
      wire::Peer& entry = *launch.add_roster();
      entry.set_name(shares_[agent].agent);
      entry.set_public_key(agent_keys_[agent].public_key);
    }
    start(coordinator_main, launch, {listener.socket.get()});
  }

  void start_agent(std::size_t agent) {
    const Share& share = shares_[agent];
    wire::AgentLaunch launch;
    *launch.mutable_party() = party(agent_keys_[agent]);
    launch.set_name(share.agent);
    *launch.mutable_declaration() = declare(share.problem);
    for (const Function& function : share.problem.functions) {
      wire::FunctionCosts& costs = *launch.add_costs();
      costs.set_name(function.name);
      costs.set_decimals(function.costs->decimals);
      costs.mutable_units()->Add(function.costs->units.begin(), function.costs->units.end());
    }
    launch.set_coordinator_address(coordinator_address_);
    launch.set_coordinator_key(coordinator_keys_.public_key);
    launch.set_memory_limit(options_.memory_limit);
    launch.set_agent_count(shares_.size());
    launch.set_threads(options_.threads);
    launch.set_log_payloads(options_.log_payloads);
    start(agent_main, launch, {});
  }

  std::optional<ClusterRun> look_for_end() {
    for (;;) {
      const std::optional<ForkServer::Ending> ending = fork_server_.take_ending();
      // Ctrl-C reaches the parties too, and is then the reason why one ended.
      if (const int signal = signals_.take(); signal != 0) {
        const Error error = failure("stopped by a signal ({})", ::strsignal(signal));
        return ClusterRun{failed_outcome(error), signal};
      }
      if (!ending) return std::nullopt;
      const std::size_t process = running_.extract(ending->pid).mapped();
      if (auto outcome = outcome_after(process, ending->wait_status)) return ClusterRun{*outcome};
    }
  }

  // The coordinator writes its outcome before it tells any agent, so a party that ends while there
  // is none has died.
  std::optional<wire::Outcome> outcome_after(std::size_t process, int wait_status) {
    if (!outcome_) outcome_ = read_message<wire::Outcome>(processes_.front().output);
    const bool failed = wait_status != 0;
    if (!outcome_ || (failed && outcome_->error().empty())) {
      return failed_outcome(death_of(process, wait_status));
    }
    // After a failure, the coordinator's leaving means that all who can hear of it have.
    return running_.empty() || (failed && process == 0) ? outcome_ : std::nullopt;
  }

  Error death_of(std::size_t process, int wait_status) const {
    if (process == 0) return failure("the coordinator {}", describe_end(wait_status));
    const std::string& name = shares_[process - 1].agent;
    if (const auto last_word = read_message<wire::Finish>(processes_[process].output)) {
      return {from_wire(last_word->status()),
              fmt::format("agent {}: {}", name, last_word->error())};
    }
    return failure("agent {} {}; see its log, and whether the machine ran out of memory", name,
                   describe_end(wait_status));
  }

  void list_agents(wire::Outcome& outcome) const {
    outcome.set_attempts(1);
    for (std::size_t process = 1; process < processes_.size(); ++process) {
      wire::AgentOutcome& agent = *outcome.add_agents();
      agent.set_name(shares_[process - 1].agent);
      agent.set_pid(processes_[process].pid);
    }
  }

  ForkServer& fork_server_;
  const ClusterOptions& options_;
  std::vector<Share> shares_;
  KeyPair coordinator_keys_ = generate_key_pair();
  std::vector<KeyPair> agent_keys_;
  std::string coordinator_address_;
  std::vector<Process> processes_;  // The coordinator, then the agents.
  std::optional<wire::Outcome> outcome_;
  std::map<pid_t, std::size_t> running_;
  SignalQueue signals_{SIGINT, SIGTERM, SIGHUP};
};

}  // namespace

std::uint64_t memory_left_for_tables(std::size_t agents) {
  constexpr std::uint64_t kUnsharedBytes = 3 << 20;  // The rest of a process is shared code.
  const std::uint64_t memory = usable_memory();
  if (agents * kUnsharedBytes < memory) return memory - agents * kUnsharedBytes;
  throw too_large("{} need {} as processes, but this machine has {}; try --in-process",
                  plural(agents, "agent"),
                  format_bytes(static_cast<double>(agents * kUnsharedBytes)),
                  format_bytes(static_cast<double>(memory)));
}

LocalCluster::LocalCluster() : fork_server_(start_fork_server()) {}

ClusterRun LocalCluster::solve(const Problem& problem, const ClusterOptions& options) && {
  return Supervisor(fork_server_, problem, options).run();
}

}  // namespace asymdpop
