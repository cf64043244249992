#include "coordinator/runtime/coordinator_runtime.h"

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/net/footprint.h"
#include "coordinator/core/coordinator.h"
#include "coordinator/runtime/agent_line.h"

namespace asymdpop {
namespace {

constexpr std::size_t kMostStrangersNoted = 20;

// Sockets and timers belong to the loop's thread, and the Coordinator, whose planning can take
// seconds, to the worker's. The two only post tasks to each other.
class CoordinatorRuntime : public CoordinatorPort {
 public:
  CoordinatorRuntime(CoordinatorConfig config, Listener listener)
      : config_(std::move(config)),
        coordinator_(config_.roster, config_.settings, config_.algorithm, *this,
                     LogFile(coordinator_log_path(config_.run_dir), "coordinator", false)),
        endpoint_(
            loop_, config_.keys, std::move(listener), config_.timeouts,
            {[this](std::size_t agent, const Arrival& arrival) { hear(agent, arrival); },
             [this](const std::string& key, const std::string& host) { refuse(key, host); }}) {
    std::vector<std::string> keys;
    for (const wire::Peer& agent : config_.roster) {
      lines_.emplace_back(agent.name(), [this, index = keys.size()](wire::ToCoordinator message) {
        take(index, std::move(message));
      });
      keys.push_back(agent.public_key());
    }
    endpoint_.allow(keys);
  }

  ~CoordinatorRuntime() override { coordinator_.hurry(); }

  wire::Outcome run() {
    loop_.every(config_.timeouts.heartbeat(), [this] { beat(); });
    if (config_.stop) loop_.on_stop_request(*config_.stop, [this](Stop how) { stop(how); });
    if (const double seconds = config_.settings.timeout(); seconds > 0) {
      loop_.after(seconds, [this] {
        coordinator_.hurry();
        worker_.post([this] { coordinator_.time_out(); });
      });
    }
    loop_.run();
    return outcome_.value();
  }

 private:
  // These functions run on the worker's thread.

  void send(AgentIndex agent, wire::ToAgent message) override {
    loop_.post([this, agent, bytes = message.SerializeAsString()]() mutable {
      if (!leaves_silently_) lines_[agent].send(std::move(bytes));
    });
  }
  std::uint64_t new_attempt_id() override { return random_epoch(); }
  void note(const std::string& text) override {
    if (config_.on_note) config_.on_note(text);
  }
  void progress(std::string_view phase, double fraction) override {
    if (config_.on_progress) config_.on_progress(phase, fraction);
  }

  void show(const wire::Standing& standing) override {
    if (config_.on_standing) config_.on_standing(standing);
  }
  void begin_trial(const PlanRequest& request, const Trial::Terms& terms) override {
    trial_.emplace(request, terms, [this](Trial::Verdict verdict) {
      loop_.post([this, verdict] {
        worker_.post([this, verdict] { coordinator_.take_verdict(verdict); });
      });
    });
  }

  void conclude(const wire::Outcome& outcome) override {
    if (config_.on_outcome) config_.on_outcome(outcome);
    // This goes by way of the worker's queue, so that it follows the Finish messages.
    worker_.post([this, outcome] { loop_.post([this, outcome] { wind_down(outcome); }); });
  }

  // The remaining functions run on the loop's thread.

  void abort(const Error& error) {
    coordinator_.hurry();
    worker_.post([this, error] { coordinator_.abort(error); });
  }

  void tell_user(const std::string& text) {
    if (!outcome_) worker_.post([this, text] { coordinator_.note(text); });
  }

  void refuse(const std::string& key, const std::string& host) {
    if (strangers_.size() >= kMostStrangersNoted || !strangers_.insert(key).second) return;
    tell_user(fmt::format("refused {}, whose key {} is not on the roster", host, key));
  }

  void hear(std::size_t agent, const Arrival& arrival) {
    AgentLine& line = lines_[agent];
    const bool was_lost = line.was_heard() && line.silence().has_timed_out();
    try {
      if (const std::optional<std::string> mistake = line.receive(arrival)) tell_user(*mistake);
      if (was_lost && !line.silence().has_timed_out()) tell_user(line.name() + " is back");
    } catch (const OtherVersion& other) {
      refuse_version(line, other.must_upgrade(line.name(), "the coordinator"));
    } catch (const ProtocolError& violation) {
      abort(bad_message(line.name(), violation));
    }
  }

  // This happens while the parties start, so those that are a little late are told too.
  void refuse_version(const AgentLine& line, const Error& error) {
    if (!of_other_version_.insert(line.name()).second) return;
    if (of_other_version_.size() == 1) {
      waiting_.end();
      return abort(error);
    }
    worker_.post([this, error] { note(error.what()); });
    stop_if_all_have_left();
  }

  void take(std::size_t agent, wire::ToCoordinator message) {
    worker_.post([this, agent, message = std::move(message)] {
      coordinator_.receive(agent, message);
      if (message.has_bye()) loop_.post([this] { stop_if_all_have_left(); });
    });
  }

  void beat() {
    const Timeouts& timeouts = config_.timeouts;
    std::vector<std::string> absent;
    std::vector<std::string> lost;
    for (AgentLine& line : lines_) {
      line.beat();
      if (!line.was_heard()) {
        absent.push_back(line.name());
      } else if (line.silence().is_over(timeouts.peer + timeouts.grace, timeouts)) {
        lost.push_back(line.name());
      } else if (line.silence().has_just_timed_out()) {
        tell_user(fmt::format("no word from {}; waiting up to {} more", line.name(),
                              format_duration(timeouts.grace)));
      }
    }
    waiting_.beat();
    if (outcome_) return stop_if_all_have_left();
    if (!lost.empty()) {
      abort(failure("lost agent {}: no word for {}; check its machine and its log",
                    list_names(lost), format_duration(timeouts.peer + timeouts.grace)));
    }
    wait_for(absent);
  }

  void wait_for(const std::vector<std::string>& absent) {
    if (absent.empty()) return;
    if (waiting_.is_over(config_.timeouts.join, config_.timeouts)) {
      abort(failure("{} did not join within {}; check that each runs, and its address and key",
                    list_names(absent), format_duration(config_.timeouts.join)));
    } else if (std::exchange(absent_when_noted_, absent.size()) != absent.size()) {
      tell_user("waiting for " + list_names(absent));
    }
  }

  void wind_down(const wire::Outcome& outcome) {
    outcome_ = outcome;
    loop_.after(config_.timeouts.peer + config_.timeouts.grace, [this] { loop_.stop(); });
    stop_if_all_have_left();
  }

  // An answer is worth waiting out the grace period for; news of a failure is not.
  void stop_if_all_have_left() {
    if (!outcome_) return;
    const bool awaits_latecomers = !of_other_version_.empty() && !waiting_.has_timed_out();
    const auto is_gone = [&](const AgentLine& line) {
      return line.has_left() || (!line.was_heard() && !awaits_latecomers) ||
             (!outcome_->error().empty() && line.silence().has_timed_out());
    };
    if (leaves_silently_ || std::ranges::all_of(lines_, is_gone)) loop_.stop();
  }

  void stop(Stop how) {
    leaves_silently_ = how == Stop::terminate;
    if (outcome_) return loop_.stop();
    abort(
        failure("the coordinator was {}", leaves_silently_ ? "stopped by SIGTERM" : "interrupted"));
  }

  CoordinatorConfig config_;
  EventLoop loop_;
  Coordinator coordinator_;
  std::optional<Trial> trial_;

  Endpoint endpoint_;
  std::deque<AgentLine> lines_;
  std::set<std::string> strangers_;
  std::set<std::string> of_other_version_;
  Silence waiting_;
  std::size_t absent_when_noted_ = 0;
  bool leaves_silently_ = false;  // The agents then wait for another coordinator.
  std::optional<wire::Outcome> outcome_;

  Worker worker_;  // It comes last, so that it stops before anything that it uses.
};

}  // namespace

wire::Outcome run_coordinator(CoordinatorConfig config, Listener listener) {
  const std::size_t agents = config.roster.size();
  RoomForFiles().require(kPartyFiles + agents * kFilesToAnswer, "for " + plural(agents, "agent"));
  return CoordinatorRuntime(std::move(config), std::move(listener)).run();
}

}  // namespace asymdpop
