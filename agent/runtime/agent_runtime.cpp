#include "agent/runtime/agent_runtime.h"

#include <unistd.h>

#include <utility>

#include "agent/core/staying_agent.h"
#include "agent/registry/registry.h"
#include "agent/runtime/coordinator_line.h"
#include "agent/runtime/peer_links.h"
#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/log/round_folders.h"
#include "common/net/footprint.h"

namespace asymdpop {
namespace {

constexpr double kProgressSeconds = 0.25;
constexpr double kSecondsForBest = 1.5;

// Sockets and timers belong to the loop's thread, and the Agent to the worker's. The two only post
// tasks to each other.
class AgentRuntime : public AgentPort {
 public:
  AgentRuntime(AgentConfig config, std::optional<Listener> listener, RoomForFiles room_for_files)
      : config_(std::move(config)),
        room_for_files_(room_for_files),
        name_(config_.share.agent),
        address_(listener ? advertised(listener->address) : ""),
        workspace_{.budget = MemoryBudget(config_.memory_limit), .threads = config_.threads},
        agent_(config_.stay ? make_staying_agent() : make_agent()),
        endpoint_(loop_, config_.keys, std::move(listener), config_.timeouts,
                  {.on_arrival =
                       [this](std::size_t peer, const Arrival& arrival) {
                         if (peers_) peers_->receive(peer, arrival);
                       }},
                  config_.most_peers),
        coordinator_(config_, name_, coordinator_handlers()) {}

  ~AgentRuntime() override { workspace_.cancelled = true; }

  wire::Finish run() {
    coordinator_.dial(endpoint_);
    loop_.every(config_.timeouts.heartbeat(), [this] { beat(); });
    if (config_.stop) loop_.on_stop_request(*config_.stop, [this](Stop how) { stop(how); });
    if (config_.stay && config_.stay->descriptor >= 0) {
      new_shares_.emplace(loop_, config_.stay->descriptor);
      watch_for_new_shares();
    }
    loop_.run();
    if (is_leaving_) say_bye();
    coordinator_.linger();
    return finish_;
  }

 private:
  std::string advertised(const Address& listening) const {
    Address address = config_.advertise.value_or(listening);
    if (address.port == 0) address.port = listening.port;
    return to_string(address);
  }

  AgentOptions agent_options() const {
    return {.address = address_,
            .pid = static_cast<std::uint32_t>(::getpid()),
            .memory_limit = config_.memory_limit,
            .measures_disclosure = config_.log_payloads,
            .link_key = config_.keys.public_key,
            .demands = config_.demands};
  }

  AgentLog log_in(const std::filesystem::path& folder) const {
    return folder.empty() ? AgentLog() : AgentLog(folder, name_, config_.log_payloads);
  }

  std::unique_ptr<Agent> make_agent() {
    return std::make_unique<Agent>(std::move(config_.share), agent_options(), all_algorithms(),
                                   *this, workspace_, log_in(config_.run_dir));
  }

  std::unique_ptr<Agent> make_staying_agent() {
    RoundFolders folders(config_.run_dir, config_.stay->kept_rounds);
    StayingOptions staying{.last_round = folders.last(),
                           .on_round = config_.stay->on_round,
                           .on_note = config_.on_note};
    staying.open_log = [this, folders](std::uint32_t round) mutable {
      return log_in(folders.make_room_for(round).value_or(""));
    };
    return std::make_unique<StayingAgent>(std::move(config_.share), agent_options(),
                                          all_algorithms(), *this, workspace_, std::move(staying));
  }

  // These functions run on the worker's thread.

  void look_for_new_share() {
    auto& agent = static_cast<StayingAgent&>(*agent_);
    while (std::optional<Problem> share = config_.stay->take_new_share())
      agent.change(std::move(*share));
    agent.look_at_clock();
  }

  void send(wire::ToCoordinator message) override {
    loop_.post([this, message = std::move(message)]() mutable {
      if (message.has_report()) {
        measure_process(*message.mutable_report()->mutable_counters());
        cells_reported_ = workspace_.cells_done;
      }
      coordinator_.send(message);
    });
  }

  void send(PeerIndex peer, PeerMessage message) override {
    loop_.post([this, peer, seed = workers_seed_, message = std::move(message)] {
      if (peers_ && seed == seeds_received_) peers_->send(peer, message);
    });
  }

  // The remaining functions run on the loop's thread.

  void watch_for_new_shares() {
    new_shares_->when_readable([this] {
      worker_.post([this] {
        look_for_new_share();
        loop_.post([this] { watch_for_new_shares(); });
      });
    });
  }

  void measure_process(wire::Counters& counters) const {
    // The memory that reading its file took says a little about its costs.
    if (!is_secure_ || config_.has_launcher) counters.set_peak_memory_bytes(peak_resident_memory());
    counters.set_link_bytes(coordinator_.bytes_sent() + (peers_ ? peers_->bytes_sent() : 0));
  }

  void tell_agent(Task task) {
    worker_.post([this, task = std::move(task)] {
      task();
      if (!agent_->finish()) return;
      loop_.post([this, finish = *agent_->finish()] {
        finish_ = finish;
        loop_.stop();
      });
    });
  }

  // Passes on a task that can set the agent computing, and reports its progress.
  void give_work(Task task) {
    tell_agent(std::move(task));
    watch_progress();
  }

  // Stops a computation under way, whose attempt is over.
  void interrupt_agent(Task task) {
    workspace_.cancelled = true;
    tell_agent([this, task = std::move(task)] {
      workspace_.cancelled = false;
      task();
    });
  }

  void give_up(const Error& error) {
    interrupt_agent([this, error] { agent_->give_up(error); });
  }

  void fail(const std::exception& cause) {
    interrupt_agent([this, failure = failure_for(cause)] { agent_->fail(failure); });
  }

  void note(const std::string& text) {
    if (config_.on_note) config_.on_note(text);
    tell_agent([this, text] { agent_->note(text); });
  }

  CoordinatorLine::Handlers coordinator_handlers() {
    return {.on_opened = [this](const std::string& reason) { greet(reason); },
            .on_message = [this](wire::ToAgent message) { take_control(std::move(message)); },
            .on_bad_message = [this](const Error& error) { leave(error); },
            .on_lost = [this](const Error& error) { give_up(error); },
            .on_note = [this](const std::string& text) { note(text); }};
  }

  void greet(const std::string& reason) {
    peers_.reset();
    interrupt_agent([this, reason] { agent_->greet(reason); });
  }

  void take_control(wire::ToAgent message) {
    if (message.has_resume()) cells_before_attempt_ = workspace_.cells_done;
    if (message.has_start() || message.has_task() || message.has_resume()) {
      if (peers_ && message.has_start()) peers_->connect();
      return give_work([this, message = std::move(message)] { agent_->receive(message); });
    }
    if (!message.finish().cluster().empty()) {
      return give_up(config_.cluster.difference_from(message.finish()));
    }
    if (message.has_leave_out() || (message.has_open() && !message.open().keeps_links()) ||
        (config_.stay && !message.finish().error().empty())) {
      peers_.reset();
    }
    if (message.has_seed()) open_peer_links(message.attempt(), message.seed());
    interrupt_agent([this, seed = seeds_received_, message = std::move(message)] {
      workers_seed_ = seed;
      agent_->receive(message);
    });
  }

  void open_peer_links(std::uint32_t attempt, const wire::Seed& seed) {
    ++seeds_received_;
    attempt_ = attempt;
    is_secure_ = seed.secure();
    is_pruned_ = seed.pruned();
    cells_before_attempt_ = workspace_.cells_done;
    if (seed.keeps_links() && peers_ && peers_->serve(seed)) return;
    PeerLinks::Handlers handlers{
        .on_peer_message =
            [this](PeerIndex peer, PeerMessage message) {
              give_work([this, peer, message = std::move(message)]() mutable {
                agent_->receive(peer, std::move(message));
              });
            },
        .on_broken =
            [this](const std::string& reason) {
              interrupt_agent([this, reason] { agent_->join(reason); });
            },
        .on_failure = [this](const std::exception& cause) { fail(cause); },
        .on_note = [this](const std::string& text) { note(text); }};
    // Parties on one machine can all reach each other, however long that takes.
    const OwnEnd own{name_, address_, relay_in(seed), !config_.has_launcher};
    peers_.emplace(seed, own, endpoint_, workspace_.budget, config_.timeouts, std::move(handlers));
    room_for_files_.require(kPartyFiles + peers_->files_needed(),
                            "for " + plural(seed.peers_size(), "peer"));
  }

  std::optional<Address> relay_in(const wire::Seed& seed) const {
    if (seed.relay_port() == 0) return std::nullopt;
    Address relay = config_.relay.value_or(
        Address{config_.coordinator.host, static_cast<std::uint16_t>(seed.relay_port())});
    if (relay.host == config_.coordinator.host) relay.host = coordinator_.dialled_host();
    return relay;
  }

  void beat() {
    coordinator_.beat();
    if (peers_) peers_->beat();
    if (config_.stay) worker_.post([this] { look_for_new_share(); });
  }

  // Looks a little later, and goes on looking for as long as cells are being computed.
  void watch_progress() {
    if (std::exchange(is_watching_progress_, true)) return;
    loop_.after(kProgressSeconds, [this] {
      is_watching_progress_ = false;
      const std::uint64_t cells = workspace_.cells_done;
      if (std::exchange(cells_reported_, cells) == cells) return;
      wire::ToCoordinator message;
      message.set_attempt(attempt_);
      message.mutable_progress()->set_cells_visited(cells - cells_before_attempt_);
      coordinator_.send(message);
      watch_progress();
    });
  }

  // Tells the coordinator why, but does not wait for its answer.
  void leave(const Error& error) {
    fail(error);
    give_up(error);
    is_leaving_ = true;
  }

  void say_bye() {
    wire::ToCoordinator message;
    message.mutable_bye();
    coordinator_.send(message);
  }

  void stop(Stop how) {
    if (config_.stay) {
      is_leaving_ = true;
      return give_up(failure("stopped"));
    }
    if (how == Stop::terminate) return give_up(failure("stopped by SIGTERM"));
    const Error interrupted = failure("interrupted");
    if (!std::exchange(is_pruned_, false)) return leave(interrupted);
    // The coordinator's answer has the best assignment so far. A second interrupt does not wait.
    fail(interrupted);
    loop_.after(kSecondsForBest, [this, interrupted] { leave(interrupted); });
  }

  AgentConfig config_;
  RoomForFiles room_for_files_;
  std::string name_;
  std::string address_;
  EventLoop loop_;
  Workspace workspace_;
  std::unique_ptr<Agent> agent_;
  std::optional<EventLoop::Watch> new_shares_;
  // A message goes only to the peers of the seed that the worker checked before making it. Seeds
  // are counted here, since the coordinator could give two the same id.
  std::uint64_t workers_seed_ = 0;

  Endpoint endpoint_;
  CoordinatorLine coordinator_;
  bool is_leaving_ = false;
  std::optional<PeerLinks> peers_;
  std::uint64_t seeds_received_ = 0;
  std::uint32_t attempt_ = 0;
  bool is_secure_ = false;
  bool is_pruned_ = false;
  bool is_watching_progress_ = false;
  std::uint64_t cells_before_attempt_ = 0;
  std::uint64_t cells_reported_ = 0;
  wire::Finish finish_;

  Worker worker_;  // It comes last, so that it stops before anything that it uses.
};

}  // namespace

wire::Finish run_agent(AgentConfig config) {
  const RoomForFiles room_for_files;
  room_for_files.require(kPartyFiles, "for an agent");
  std::optional<Listener> listener;
  if (config.listen) listener = listen_on(*config.listen);
  return AgentRuntime(std::move(config), std::move(listener), room_for_files).run();
}

}  // namespace asymdpop
