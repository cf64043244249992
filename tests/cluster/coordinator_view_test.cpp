// Real agent processes, against a coordinator that keeps every message that reaches its socket.

#include <gmock/gmock.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <deque>
#include <functional>

#include "agent/registry/registry.h"
#include "agent/runtime/agent_runtime.h"
#include "coordinator/core/coordinator.h"
#include "coordinator/runtime/agent_line.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

class RecordingCoordinator : public CoordinatorPort {
 public:
  RecordingCoordinator(const std::vector<wire::Peer>& roster, const wire::Settings& settings,
                       const KeyPair& keys, Listener listener)
      : received(roster.size()),
        coordinator_(roster, settings, find_algorithm(settings).traits, *this, std::nullopt),
        endpoint_(loop_, keys, std::move(listener), {},
                  {[this](std::size_t agent, const Arrival& arrival) {
                    lines_[agent].receive(arrival);
                  }}) {
    std::vector<std::string> allowed;
    allowed.reserve(roster.size());
    for (const wire::Peer& agent : roster) {
      lines_.emplace_back(agent.name(), no_cluster_, /*stays=*/false,
                          std::bind_front(&RecordingCoordinator::take, this, allowed.size()));
      allowed.push_back(agent.public_key());
    }
    endpoint_.allow(allowed);
    loop_.after(120, [this] { loop_.stop(); });
    loop_.run();
  }

  std::vector<std::vector<wire::ToCoordinator>> received;  // By agent.
  wire::Outcome outcome;

 private:
  void send(std::size_t agent, wire::ToAgent message) override {
    lines_[agent].send(message.SerializeAsString());
  }
  void open_attempt(std::span<wire::Seed> seeds, std::span<const Contact> /*agents*/) override {
    for (wire::Seed& seed : seeds) seed.set_attempt_id(1);
  }
  void note(const std::string&) override {}
  void progress(std::string_view, double) override {}
  void show(const wire::Standing& /*standing*/) override {}
  void begin_trial(const PlanRequest& /*request*/, const Trial::Terms& /*terms*/) override {}
  void conclude(const wire::Outcome& concluded) override { outcome = concluded; }

  void take(std::size_t agent, const wire::ToCoordinator& message) {
    received[agent].push_back(message);
    coordinator_.receive(agent, message);
    if (std::ranges::all_of(lines_, &AgentLine::has_left)) loop_.stop();
  }

  ClusterTerms no_cluster_;
  EventLoop loop_;
  Coordinator coordinator_;
  Endpoint endpoint_;
  std::deque<AgentLine> lines_;
};

// Clears what may depend on costs, and what differs between any two runs.
std::string without_the_allowed(wire::ToCoordinator message) {
  if (message.has_progress()) return "";
  if (message.has_join()) {
    wire::Join& join = *message.mutable_join();
    join.mutable_declaration()->clear_decimals();
    join.clear_address();
    join.clear_sealing_key();
    join.clear_pid();
  }
  if (message.has_report()) {
    wire::Report& report = *message.mutable_report();
    report.clear_counters();
    for (wire::Decision& decision : *report.mutable_decisions()) decision.clear_value();
    const bool is_from_the_root = report.decisions(0).rank() == 0;
    if (is_from_the_root) report.clear_optimum();
  }
  return message.SerializeAsString();
}

// Solves the problem, and returns for each agent the rest of what the coordinator got from it.
std::vector<std::string> coordinators_view(const Problem& problem, bool sealed) {
  const std::filesystem::path run_dir = testing::TempDir() + fmt::format("view-{}", ::getpid());
  const KeyPair keys = generate_key_pair();
  Listener listener = listen_on({"127.0.0.1", 0});
  std::vector<wire::Peer> roster;
  std::vector<pid_t> pids;
  for (const Share& share : split_into_shares(problem)) {
    const AgentConfig config{.share = share,
                             .keys = generate_key_pair(),
                             .coordinator = listener.address,
                             .coordinator_key = keys.public_key,
                             .timeouts = {.peer = 30, .grace = 0, .join = 60},
                             .run_dir = run_dir,
                             .memory_limit = 1 << 30};
    roster.emplace_back().set_name(share.agent);
    roster.back().set_public_key(config.keys.public_key);
    if (pids.emplace_back(::fork()) == 0) std::_Exit(run_agent(config).error().empty() ? 0 : 1);
  }
  wire::Settings settings = SimulationOptions().settings;
  settings.set_sealed(sealed);
  settings.set_tree_by_degree(true);  // A planned tree may depend on the scale.
  const RecordingCoordinator coordinator(roster, settings, keys, std::move(listener));
  for (const pid_t pid : pids) {
    int status = 1;
    ::waitpid(pid, &status, 0);
    EXPECT_EQ(status, 0);
  }
  std::filesystem::remove_all(run_dir);
  EXPECT_TRUE(is_optimal(problem, coordinator.outcome));

  std::vector<std::string> view;
  for (const std::vector<wire::ToCoordinator>& messages : coordinator.received) {
    std::string& bytes = view.emplace_back();
    for (const wire::ToCoordinator& message : messages) bytes += without_the_allowed(message);
  }
  return view;
}

TEST(Coordinator, GetsNothingThatDependsOnACostButScaleCountersAssignmentAndTotal) {
  const Edges edges = random_edges(6, 0.4, 1);
  Problem other_costs = graph_problem(edges, 3, 2, 1'000'000'000'000);
  Costs decimal_and_hard{.decimals = 3, .units = {-1, 2, 3, kForbidden, 5, 6, 7, 8, 9}};
  other_costs.functions[0].costs = std::make_shared<Costs>(decimal_and_hard);
  for (const bool sealed : {false, true}) {
    const std::vector<std::string> view = coordinators_view(graph_problem(edges, 3, 1), sealed);
    EXPECT_EQ(view, coordinators_view(other_costs, sealed));
    EXPECT_NE(view, coordinators_view(graph_problem(random_edges(6, 0.4, 2), 3, 1), sealed));
  }
}

}  // namespace
}  // namespace asymdpop
