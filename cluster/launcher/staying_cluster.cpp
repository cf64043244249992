#include "cluster/launcher/staying_cluster.h"

#include <algorithm>
#include <utility>

#include "cluster/launcher/descriptors.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

Error ended(const std::string& party, std::string_view how) {
  return failure("{} {}; see whether the machine ran out of memory, and start the cluster again",
                 party, how);
}

}  // namespace

void StayingCluster::start(const Problem& problem, const ClusterOptions& options) {
  options_ = &options;
  const std::vector<Share> shares = split_into_shares(problem);
  starter_.emplace(fork_server_, options, shares);
  auto [own_end, other_end] = make_line();
  coordinator_ = {"the coordinator", starter_->start_coordinator(other_end), std::move(own_end)};
  for (const Share& share : shares) {
    auto [line, agents_end] = make_line();
    const wire::AgentLaunch launch = launch_with(share);
    const pid_t pid = starter_->start_agent(agents_.size(), launch, agents_end);
    agents_.push_back({share.agent, pid, std::move(line), launch.SerializeAsString()});
    starter_->pass_on_notices();
  }
}

ClusterRun StayingCluster::solve(const Problem& problem, int alarm) {
  hand_out(problem);
  send_message(coordinator_.line, next_round_);
  ClusterRun run{await_outcome(alarm)};
  if (!options_->settings.reveal_own()) return run;
  for (const Party& agent : agents_) {
    // Only a round with an answer is sure to have reached every agent.
    const auto receive = run.outcome.values_withheld() ? receive_message : receive_if_there;
    wire::Finish& finish = run.finishes.emplace_back();
    while (finish.round() < run.outcome.round() && receive(agent.line, finish)) continue;
  }
  return run;
}

void StayingCluster::hand_out(const Problem& problem) {
  const std::vector<Share> shares = split_into_shares(problem);
  if (shares.size() != agents_.size())
    throw bad_input("the agents have changed; start another cluster");
  for (std::size_t place = 0; place < shares.size(); ++place) {
    const Share& share = shares[place];
    const auto agent = agents_[place].name == share.agent
                           ? agents_.begin() + static_cast<std::ptrdiff_t>(place)
                           : std::ranges::find(agents_, share.agent, &Party::name);
    if (agent == agents_.end()) throw bad_input("{} is new; start another cluster", share.agent);
    const wire::AgentLaunch launch = launch_with(share);
    std::string bytes = launch.SerializeAsString();
    if (bytes == agent->share) continue;
    agent->share = std::move(bytes);
    send_message(agent->line, launch);
    next_round_.set_changes(next_round_.changes() + 1);
  }
}

wire::Outcome StayingCluster::await_outcome(int alarm) {
  for (;;) {
    starter_->pass_on_notices();
    if (wait_for_any({alarm}, 0)) throw failure("the run was stopped");
    if (wire::Outcome outcome; receive_if_there(coordinator_.line, outcome)) {
      // One that is of no round tells why the coordinator ends.
      if (outcome.round() == 0) throw Error(from_wire(outcome.status()), outcome.error());
      starter_->pass_on_notices();
      return outcome;
    }
    if (const std::optional<ForkServer::Ending> ending = fork_server_.take_ending()) {
      const auto agent = std::ranges::find(agents_, ending->pid, &Party::pid);
      throw ended(agent == agents_.end() ? coordinator_.name : "agent " + agent->name,
                  describe_end(ending->wait_status));
    }
    wait_for_any(
        {coordinator_.line.get(), fork_server_.descriptor(), starter_->notice_descriptor(), alarm});
  }
}

}  // namespace asymdpop
