#include "cluster/simulator/simulator.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <map>
#include <memory>
#include <unordered_map>
#include <variant>

#include "agent/core/staying_agent.h"
#include "cluster/simulator/alarm.h"
#include "common/base/random.h"
#include "common/expression/limits/forms.h"
#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/pruning/trial.h"
#include "coordinator/core/staying_coordinator.h"
#include "coordinator/planner/limit_choice.h"

namespace asymdpop {
namespace {

// An agent's position, or the number of agents for the coordinator.
using Party = std::uint32_t;

// What a link's heartbeats would find out.
struct LossNoticed {};

struct Packet {
  std::uint64_t epoch = 0;  // As on a real link, a packet of an earlier epoch is dropped.
  std::variant<PeerMessage, wire::ToCoordinator, wire::ToAgent, LossNoticed> content;
};

struct Channel {
  Party from = 0;
  Party to = 0;
  std::deque<Packet> packets;
};

enum class Interruption { none, timeout, end_of_trial, stop_request };

// Where a run can take limits, the agents are asked for their forms, as separate parties are.
Problem as_simulated(const Problem& problem, const SimulationOptions& options) {
  return form_for(options.settings) == wire::TOTALS ? expression::with_running_totals(problem)
                                                    : problem;
}

bool are_alike(const Problem& one, const Problem& other) {
  const auto have_same_costs = [](const Function& left, const Function& right) {
    return left.costs->decimals == right.costs->decimals && left.costs->units == right.costs->units;
  };
  return declare(one).SerializeAsString() == declare(other).SerializeAsString() &&
         std::ranges::equal(one.functions, other.functions, have_same_costs);
}

class Simulator;

// One agent's process.
struct Host : AgentPort {
  Host(Simulator& network, Party position) : simulator(network), party(position) {}

  void send(wire::ToCoordinator message) override;
  void send(PeerIndex peer, PeerMessage message) override;

  Simulator& simulator;
  Party party;
  Workspace workspace;
  std::unique_ptr<Agent> agent;
  std::optional<wire::Finish> last_round;
  bool is_lost = false;
  std::uint64_t joining = 0;  // The epoch of its link to the coordinator.
  std::uint64_t attempt_id = 0;
  std::vector<Party> peers;
};

class Simulator : public CoordinatorPort {
 public:
  Simulator(const Problem& problem, const SimulationOptions& options)
      : options_(options),
        shares_(split_into_shares(problem)),
        coordinator_party_(shares_.size()),
        random_(options.delivery_seed) {
    for (const Share& share : shares_) {
      parties_[share.agent] = hosts_.size();
      hosts_.emplace_back(*this, hosts_.size()).workspace.threads = options.threads;
    }
  }

  Simulation run() {
    for (Host& host : hosts_) host.is_lost = options_.absent.contains(shares_[host.party].agent);
    start_coordinator();
    for (Host& host : hosts_) start_agent(host);
    const Alarm alarm(options_.settings.timeout(), options_.stop, [this](Alarm::Cause cause) {
      interrupt(cause == Alarm::Cause::time ? Interruption::timeout : Interruption::stop_request);
    });
    Simulation run = come_to_rest();
    while (const auto changes =
               options_.between_rounds ? options_.between_rounds(run) : std::nullopt) {
      make(*changes);
      run = come_to_rest();
    }
    return run;
  }

  Simulation come_to_rest() {
    while (!busy_.empty()) {
      check_limits();
      if (!outcome_ && faults_ < options_.faults.most) inject_restarts();
      deliver_one();
      if (busy_.empty()) coordinator_->stop_waiting();
    }
    // Neither does anything if the run has its outcome.
    check_limits();
    coordinator_->abort(failure("the agents are waiting for each other"));
    while (!busy_.empty()) deliver_one();
    return {outcome_.value_or(failed_outcome(failure("no round has begun"))), finishes(),
            entropy_loss(), faults_, was_stopped_};
  }

  void post(Party from, Party to, Packet packet) {
    const auto is_lost = [this](Party party) {
      return party < hosts_.size() && hosts_[party].is_lost;
    };
    if (is_lost(from) || is_lost(to)) return;
    const std::uint64_t key = std::uint64_t{from} << 32 | to;
    Channel& channel = channels_.try_emplace(key, Channel{from, to}).first->second;
    if (channel.packets.empty()) busy_.push_back(&channel);
    channel.packets.push_back(std::move(packet));
  }

  Party coordinator_party() const { return coordinator_party_; }

 private:
  void make(const Changes& changes) {
    const std::vector<Share> shares = split_into_shares(as_simulated(changes.problem, options_));
    for (Host& host : hosts_) {
      Share& share = shares_[host.party];
      const auto found = std::ranges::find(shares, share.agent, &Share::agent);
      const Problem old =
          std::exchange(share.problem, found == shares.end() ? Problem() : found->problem);
      const bool was_lost = std::exchange(host.is_lost, changes.absent.contains(share.agent));
      if (host.is_lost) {
        coordinator_->lose(host.party, failure("lost agent {}", share.agent));
      } else if (was_lost) {
        start_agent(host);
      } else if (!are_alike(old, share.problem)) {
        static_cast<StayingAgent&>(*host.agent).change(share.problem);
      }
    }
  }

  std::optional<LogFile> begin_round(std::uint32_t /*round*/) override {
    outcome_.reset();
    return std::nullopt;
  }
  void send(std::size_t agent, wire::ToAgent message) override {
    post(coordinator_party_, agent, {joinings_[agent], std::move(message)});
  }
  void open_attempt(std::span<wire::Seed> seeds, std::span<const Contact> /*agents*/) override {
    ++epochs_;
    for (wire::Seed& seed : seeds) seed.set_attempt_id(epochs_);
  }
  void note(const std::string& text) override {
    if (options_.on_note) options_.on_note(text);
  }
  void progress(std::string_view phase, double fraction) override {
    if (options_.on_progress) options_.on_progress(phase, fraction);
  }
  void show(const wire::Standing& standing) override {
    if (options_.on_standing) options_.on_standing(standing);
  }
  void begin_trial(const PlanRequest& request, const Trial::Terms& terms) override {
    trial_.emplace(request, terms, [this](Trial::Verdict verdict) {
      if (verdict == Trial::Verdict::out_of_time) return interrupt(Interruption::end_of_trial);
      is_fall_back_due_ = true;
    });
  }
  void conclude(const wire::Outcome& outcome) override { outcome_ = outcome; }

  // No link is encrypted here, so a name can stand for a key.
  const std::string& link_key_of(Party party) const { return shares_[party].agent; }

  void start_coordinator() {
    std::vector<wire::Peer> roster(shares_.size());
    for (Party party = 0; party < roster.size(); ++party) {
      roster[party].set_name(shares_[party].agent);
      roster[party].set_public_key(link_key_of(party));
      roster[party].set_optional(options_.optional.contains(shares_[party].agent));
    }
    std::optional<LogFile> log;
    if (options_.run_dir) {
      log.emplace(coordinator_log_path(*options_.run_dir), "coordinator", false);
    }
    joinings_.assign(shares_.size(), 0);
    const AlgorithmTraits& algorithm = find_algorithm(options_.settings).traits;
    if (options_.between_rounds) {
      coordinator_ =
          std::make_unique<StayingCoordinator>(roster, options_.settings, algorithm, *this,
                                               /*last_round=*/0, /*is_prompted=*/false);
    } else {
      coordinator_ = std::make_unique<Coordinator>(roster, options_.settings, algorithm, *this,
                                                   std::move(log));
    }
  }

  void start_agent(Host& host) {
    const Share& share = shares_[host.party];
    AgentOptions options{
        .pid = static_cast<std::uint32_t>(::getpid()),
        .memory_limit = options_.memory_limit,
        .measures_disclosure = options_.measures_disclosure || options_.log_payloads,
        .link_key = link_key_of(host.party)};
    if (options_.on_agent_start) options_.on_agent_start(share.agent, options);
    host.agent.reset();
    if (options_.between_rounds) {
      const auto keep = [&host](const wire::Finish& finish, const Share&) {
        host.last_round = finish;
      };
      host.agent = std::make_unique<StayingAgent>(share, options, all_algorithms(), host,
                                                  host.workspace, StayingOptions{.on_round = keep});
    } else {
      host.agent = std::make_unique<Agent>(
          share, options, all_algorithms(), host, host.workspace,
          options_.run_dir ? AgentLog(*options_.run_dir, share.agent, options_.log_payloads)
                           : AgentLog());
    }
    host.attempt_id = 0;
    rejoin(host, "");
  }

  void rejoin(Host& host, const std::string& reason) {
    host.joining = ++epochs_;
    host.agent->greet(reason);
  }

  // This runs on another thread.
  void interrupt(Interruption cause) {
    interruption_ = cause;
    coordinator_->hurry();
    for (Host& host : hosts_) host.workspace.cancelled = true;
  }

  void check_limits() {
    if (outcome_) return;
    if (is_fall_back_due_.exchange(false)) coordinator_->take_verdict(Trial::Verdict::fall_back);
    if (interruption_ == Interruption::timeout) {
      coordinator_->time_out();
    } else if (interruption_ == Interruption::end_of_trial) {
      coordinator_->abort(no_proof_within(kTrialSeconds));
    } else if (interruption_ == Interruption::stop_request) {
      was_stopped_ = true;
      coordinator_->abort(failure("the run was stopped"));
    } else if (most_nclo_ > options_.most_nclo || deliveries_ > options_.most_deliveries) {
      coordinator_->abort({Status::timeout, "the run passed its budget of operations"});
    }
  }

  void inject_restarts() {
    if (random_.chance(options_.faults.restart_agent)) {
      ++faults_;
      start_agent(hosts_[random_.below(hosts_.size())]);
    } else if (random_.chance(options_.faults.restart_coordinator)) {
      ++faults_;
      start_coordinator();
      for (Host& host : hosts_) post(coordinator_party_, host.party, {host.joining, LossNoticed()});
    } else if (!options_.optional.empty() && random_.chance(options_.faults.lose_optional_agent)) {
      ++faults_;
      const auto name =
          std::next(options_.optional.begin(),
                    static_cast<std::ptrdiff_t>(random_.below(options_.optional.size())));
      hosts_[parties_.at(*name)].is_lost = true;
      coordinator_->lose(parties_.at(*name), failure("lost agent {}", *name));
    }
  }

  void deliver_one() {
    const std::size_t pick = random_.below(busy_.size());
    Channel& channel = *busy_[pick];
    Packet packet = std::move(channel.packets.front());
    channel.packets.pop_front();
    if (channel.packets.empty()) {
      busy_[pick] = busy_.back();
      busy_.pop_back();
    }
    ++deliveries_;
    if (!outcome_ && faults_ < options_.faults.most &&
        !std::holds_alternative<LossNoticed>(packet.content) &&
        random_.chance(options_.faults.lose_message)) {
      return lose(channel, packet.epoch);
    }
    if (channel.to == coordinator_party_) return deliver_to_coordinator(channel.from, packet);
    Host& host = hosts_[channel.to];
    if (channel.from == coordinator_party_) {
      deliver_from_coordinator(host, packet);
    } else if (packet.epoch == host.attempt_id && !outcome_) {
      deliver_from_peer(host, channel.from, packet);
    }
  }

  void lose(Channel& channel, std::uint64_t epoch) {
    ++faults_;
    if (channel.from != coordinator_party_ && channel.to != coordinator_party_) {
      // Later messages still arrive, so the agent may see the gap before a heartbeat shows it.
      return post(channel.from, channel.to, {epoch, LossNoticed()});
    }
    const Party agent = std::min(channel.from, channel.to);
    if (joinings_[agent] == epoch) joinings_[agent] = 0;
    post(coordinator_party_, agent, {epoch, LossNoticed()});
  }

  void deliver_to_coordinator(Party from, Packet& packet) {
    auto& message = std::get<wire::ToCoordinator>(packet.content);
    if (message.has_join() || message.has_failure() || message.has_knock())
      joinings_[from] = packet.epoch;
    if (packet.epoch != joinings_[from] || hosts_[from].is_lost) return;
    if (options_.on_to_coordinator) options_.on_to_coordinator(shares_[from].agent, message);
    coordinator_->receive(from, message);
  }

  void deliver_from_coordinator(Host& host, Packet& packet) {
    if (packet.epoch != host.joining) return;
    auto* message = std::get_if<wire::ToAgent>(&packet.content);
    if (message == nullptr) return rejoin(host, "its link to the coordinator broke");
    if (options_.on_to_agent) options_.on_to_agent(shares_[host.party].agent, *message);
    if (message->has_seed() && !message->seed().keeps_links()) {
      host.attempt_id = message->seed().attempt_id();
      host.peers.clear();
      for (const wire::Peer& peer : message->seed().peers()) {
        const auto party = parties_.find(peer.name());
        host.peers.push_back(party == parties_.end() ? host.party : party->second);
      }
    }
    host.agent->receive(*message);
  }

  void deliver_from_peer(Host& host, Party from, Packet& packet) {
    auto* message = std::get_if<PeerMessage>(&packet.content);
    if (message == nullptr) return host.agent->join("a message was lost");
    if (options_.on_peer_message) {
      options_.on_peer_message(shares_[from].agent, shares_[host.party].agent, *message);
    }
    const auto peer = std::ranges::find(host.peers, from);
    if (peer == host.peers.end()) return;  // A real allow-list would drop it too.
    const std::uint64_t cells_before = host.agent->meters().cells_visited;
    host.agent->receive(peer - host.peers.begin(), std::move(*message));
    const Meters& meters = host.agent->meters();
    most_nclo_ = std::max(most_nclo_, meters.nclo);
    if (options_.on_progress && meters.cells_visited > cells_before) {
      coordinator_->take_progress(host.party, meters.cells_visited);
    }
  }

  std::vector<wire::Finish> finishes() const {
    std::vector<wire::Finish> all;
    all.reserve(hosts_.size());
    for (const Host& host : hosts_)
      all.push_back(host.agent->finish().value_or(host.last_round.value_or(wire::Finish())));
    return all;
  }

  double entropy_loss() const {
    EntropyCounts all;
    for (const Host& host : hosts_) {
      all += host.agent->meters().disclosure.counts(shares_[host.party].problem);
    }
    return all.loss();
  }

  const SimulationOptions& options_;
  std::vector<Share> shares_;
  Party coordinator_party_;
  Random random_;
  std::map<std::string, Party> parties_;
  std::deque<Host> hosts_;
  std::unique_ptr<Coordinator> coordinator_;
  std::vector<std::uint64_t> joinings_;  // The coordinator has this epoch for each agent.
  std::unordered_map<std::uint64_t, Channel> channels_;
  std::vector<Channel*> busy_;
  std::uint64_t epochs_ = 0;
  std::uint64_t deliveries_ = 0;
  std::uint64_t most_nclo_ = 0;
  unsigned faults_ = 0;
  std::optional<wire::Outcome> outcome_;
  std::atomic<Interruption> interruption_ = Interruption::none;
  std::atomic<bool> is_fall_back_due_ = false;
  bool was_stopped_ = false;
  std::optional<Trial> trial_;  // It comes last, so that it stops before anything that it uses.
};

void Host::send(wire::ToCoordinator message) {
  simulator.post(party, simulator.coordinator_party(), {joining, std::move(message)});
}

void Host::send(PeerIndex peer, PeerMessage message) {
  simulator.post(party, peers.at(peer), {attempt_id, std::move(message)});
}

}  // namespace

Simulation simulate(const Problem& problem, const SimulationOptions& options) {
  return Simulator(as_simulated(problem, options), options).run();
}

}  // namespace asymdpop
