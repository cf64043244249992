#include "cluster/launcher/local_cluster.h"

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "cluster/launcher/descriptors.h"
#include "cluster/launcher/party_starter.h"
#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {
namespace {

// Starts the parties of one run, and watches them until it has ended.
class Supervisor {
 public:
  Supervisor(ForkServer& fork_server, const Problem& problem, const ClusterOptions& options)
      : fork_server_(fork_server),
        options_(options),
        shares_(split_into_shares(problem)),
        starter_(fork_server, options, shares_) {}

  ClusterRun run() {
    start([this](const FileDescriptor& output) { return starter_.start_coordinator(output); });
    std::optional<ClusterRun> ended;
    for (std::size_t agent = 0; agent < shares_.size() && !ended; ++agent) {
      start([&](const FileDescriptor& output) {
        return starter_.start_agent(agent, launch_with(shares_[agent]), output);
      });
      ended = look_for_end();
    }
    while (!ended) {
      wait_for_any({fork_server_.descriptor(), starter_.notice_descriptor(),
                    options_.stop != nullptr ? options_.stop->descriptor() : -1});
      ended = look_for_end();
    }
    fork_server_.close();
    starter_.pass_on_notices();
    if (ended->outcome.agents().empty()) {
      list_agents(ended->outcome);
      add_best_so_far(ended->outcome);
    }
    if (ended->outcome.values_withheld()) ended->finishes = read_finishes();
    return *ended;
  }

 private:
  struct Process {
    pid_t pid = 0;
    FileDescriptor output;
  };

  template <typename Start>
  void start(Start start_with) {
    FileDescriptor output = memory_file();
    const pid_t pid = start_with(output);
    running_[pid] = processes_.size();
    processes_.push_back({pid, std::move(output)});
  }

  std::optional<ClusterRun> look_for_end() {
    starter_.pass_on_notices();
    for (;;) {
      const std::optional<ForkServer::Ending> ending = fork_server_.take_ending();
      // Ctrl-C reaches the parties too, and is then the reason why one ended.
      if (options_.stop != nullptr && options_.stop->take()) {
        return ClusterRun{failed_outcome(failure("the run was stopped")), /*was_stopped=*/true};
      }
      if (!ending) return std::nullopt;
      const std::size_t process = running_.extract(ending->pid).mapped();
      if (auto outcome = outcome_after(process, ending->wait_status)) return ClusterRun{*outcome};
    }
  }

  // The coordinator writes its outcome before it tells any agent, so a party that ends while there
  // is none has died.
  std::optional<wire::Outcome> outcome_after(std::size_t process, int wait_status) {
    if (wire::Outcome written; !outcome_ && read_message(processes_.front().output, written)) {
      outcome_ = std::move(written);
    }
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
    if (wire::Finish finish;
        read_message(processes_[process].output, finish) && !finish.error().empty()) {
      return {from_wire(finish.status()), fmt::format("agent {}: {}", name, finish.error())};
    }
    return failure("agent {} {}; see its log, and whether the machine ran out of memory", name,
                   describe_end(wait_status));
  }

  std::vector<wire::Finish> read_finishes() const {
    std::vector<wire::Finish> finishes(shares_.size());
    for (std::size_t agent = 0; agent < finishes.size(); ++agent) {
      read_message(processes_[agent + 1].output, finishes[agent]);
    }
    return finishes;
  }

  void list_agents(wire::Outcome& outcome) const {
    outcome.set_attempts(1);
    for (std::size_t process = 1; process < processes_.size(); ++process) {
      wire::AgentOutcome& agent = *outcome.add_agents();
      agent.set_name(shares_[process - 1].agent);
      agent.set_pid(processes_[process].pid);
    }
  }

  // A coordinator that is told to end still writes its outcome.
  void add_best_so_far(wire::Outcome& outcome) const {
    wire::Outcome last;
    if (!read_message(processes_.front().output, last)) return;
    outcome.set_pruned(last.pruned());
    if (last.has_best()) *outcome.mutable_best() = last.best();
  }

  ForkServer& fork_server_;
  const ClusterOptions& options_;
  std::vector<Share> shares_;
  PartyStarter starter_;
  std::vector<Process> processes_;  // The coordinator comes first, and then the agents.
  std::optional<wire::Outcome> outcome_;
  std::map<pid_t, std::size_t> running_;
};

}  // namespace

LocalCluster::LocalCluster() : fork_server_(start_fork_server()) {}

ClusterRun LocalCluster::solve(const Problem& problem, const ClusterOptions& options) && {
  return Supervisor(fork_server_, problem, options).run();
}

}  // namespace asymdpop
