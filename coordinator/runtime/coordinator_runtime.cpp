#include "coordinator/runtime/coordinator_runtime.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <set>
#include <utility>

#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/log/round_folders.h"
#include "common/net/footprint.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/staying_coordinator.h"
#include "coordinator/runtime/agent_line.h"
#include "coordinator/runtime/meeting_place.h"

namespace asymdpop {
namespace {

constexpr std::size_t kMostStrangersNoted = 20;

// Sockets and timers belong to the loop's thread, and the Coordinator, whose planning can take
// seconds, to the worker's. The two only post tasks to each other.
class CoordinatorRuntime : public CoordinatorPort {
 public:
  CoordinatorRuntime(CoordinatorConfig config, Listener listener, std::optional<Listener> relay,
                     RoomForFiles room_for_files)
      : config_(std::move(config)),
        meeting_place_(loop_, listener.address.host, std::move(relay), config_.timeouts,
                       room_for_files),
        folders_(config_.stay ? config_.run_dir : "", config_.stay ? config_.stay->kept_rounds : 0),
        coordinator_(make_coordinator()),
        endpoint_(
            loop_, config_.keys, std::move(listener), config_.timeouts,
            {[this](std::size_t agent, const Arrival& arrival) { hear(agent, arrival); },
             [this](const std::string& key, const std::string& host) { refuse(key, host); }}) {
    std::vector<std::string> keys;
    for (const wire::Peer& agent : config_.roster) {
      lines_.emplace_back(agent.name(), config_.cluster, config_.stay.has_value(),
                          [this, index = keys.size()](wire::ToCoordinator message) {
                            take(index, std::move(message));
                          });
      keys.push_back(agent.public_key());
    }
    endpoint_.allow(keys);
  }

  ~CoordinatorRuntime() override { coordinator_->hurry(); }

  wire::Outcome run() {
    loop_.every(config_.timeouts.heartbeat(), [this] { beat(); });
    loop_.after(config_.timeouts.wait,
                [this] { worker_.post([this] { coordinator_->stop_waiting(); }); });
    if (config_.stop) loop_.on_stop_request(*config_.stop, [this](Stop how) { stop(how); });
    if (!config_.stay) limit_time_of(0);
    if (is_prompted()) {
      prompts_.emplace(loop_, config_.stay->descriptor);
      watch_for_prompts();
    }
    loop_.run();
    return outcome_.value();
  }

 private:
  bool is_prompted() const { return config_.stay && config_.stay->take_prompt; }
  bool waits_for_ever() const { return config_.stay && !is_prompted(); }
  bool may_be_gone(std::size_t entry) const {
    return config_.roster[entry].optional() || waits_for_ever();
  }
  StayingCoordinator& staying() { return static_cast<StayingCoordinator&>(*coordinator_); }

  static LogFile log_in(const std::filesystem::path& folder) {
    return {coordinator_log_path(folder), "coordinator", /*has_payloads=*/false};
  }

  std::unique_ptr<Coordinator> make_coordinator() {
    if (config_.stay) {
      return std::make_unique<StayingCoordinator>(config_.roster, config_.settings,
                                                  config_.algorithm, *this, folders_.last(),
                                                  is_prompted());
    }
    return std::make_unique<Coordinator>(config_.roster, config_.settings, config_.algorithm, *this,
                                         log_in(config_.run_dir));
  }

  // These functions run on the worker's thread.

  std::optional<LogFile> begin_round(std::uint32_t round) override {
    round_ = round;
    loop_.post([this, round] { limit_time_of(round); });
    if (config_.stay->on_round_begins) config_.stay->on_round_begins();
    const std::optional<std::filesystem::path> folder = folders_.make_room_for(round);
    return folder ? std::optional(log_in(*folder)) : std::nullopt;
  }
  void send(std::size_t agent, wire::ToAgent message) override {
    loop_.post([this, agent, bytes = message.SerializeAsString()]() mutable {
      if (!leaves_silently_) lines_[agent].send(std::move(bytes));
    });
  }
  void open_attempt(std::span<wire::Seed> seeds, std::span<const Contact> agents) override {
    const std::uint64_t id = random_epoch();
    for (wire::Seed& seed : seeds) seed.set_attempt_id(id);
    if (seeds.front().keeps_links()) return;
    if (const std::optional<Address> opened = meeting_place_.open_if_needed(agents)) {
      coordinator_->note(
          fmt::format("relaying on {} for agents that only dial out; --relay names a fixed port",
                      to_string(*opened)));
    }
    meeting_place_.give_tokens(seeds, agents);
  }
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
    trial_.emplace(request, terms, [this, round = round_.load()](Trial::Verdict verdict) {
      loop_.post([this, round, verdict] {
        worker_.post([this, round, verdict] {
          if (round == round_) coordinator_->take_verdict(verdict);
        });
      });
    });
  }

  void conclude(const wire::Outcome& outcome) override {
    if (config_.on_outcome) config_.on_outcome(outcome);
    if (config_.stay) return trial_.reset();
    // This goes by way of the worker's queue, so that it follows the Finish messages.
    worker_.post([this, outcome] { loop_.post([this, outcome] { wind_down(outcome); }); });
  }

  // The remaining functions run on the loop's thread.

  void limit_time_of(std::uint32_t round) {
    if (config_.settings.timeout() == 0) return;
    loop_.after(config_.settings.timeout(), [this, round] {
      if (round != round_) return;
      coordinator_->hurry();
      worker_.post([this] { coordinator_->time_out(); });
    });
  }

  void watch_for_prompts() {
    prompts_->when_readable([this] {
      if (const std::optional<std::uint64_t> changes = config_.stay->take_prompt()) {
        worker_.post([this, changes] { staying().prompt(*changes); });
      }
      watch_for_prompts();
    });
  }

  void abort(const Error& error) {
    coordinator_->hurry();
    if (!config_.stay) return worker_.post([this, error] { coordinator_->abort(error); });
    worker_.post([this, error] {
      staying().close(error);
      loop_.post([this, error] {
        outcome_ = failed_outcome(error);
        loop_.stop();
      });
    });
  }

  void lose(std::size_t entry, const Error& cause) {
    if (config_.stay) lines_[entry].hang_up();
    worker_.post([this, entry, cause] { coordinator_->lose(entry, cause); });
  }

  void tell_user(const std::string& text) {
    if (!outcome_) worker_.post([this, text] { coordinator_->note(text); });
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
      const Error error = bad_message(line.name(), violation);
      waits_for_ever() ? lose(agent, error) : abort(error);
    }
  }

  // This happens while the parties start, so those that are a little late are told too.
  void refuse_version(const AgentLine& line, const Error& error) {
    if (!of_other_version_.insert(line.name()).second) return;
    if (of_other_version_.size() == 1 && !waits_for_ever()) {
      waiting_.end();
      return abort(error);
    }
    worker_.post([this, error] { note(error.what()); });
    stop_if_all_have_left();
  }

  void take(std::size_t agent, wire::ToCoordinator message) {
    worker_.post([this, agent, message = std::move(message)] {
      coordinator_->receive(agent, message);
      if (message.has_bye()) loop_.post([this] { stop_if_all_have_left(); });
    });
  }

  bool is_lost(const AgentLine& line) const {
    const Timeouts& timeouts = config_.timeouts;
    return line.was_heard() && line.silence().is_over(timeouts.peer + timeouts.grace, timeouts);
  }

  Error loss_of(const std::vector<std::string>& agents) const {
    return failure("lost agent {}: no word for {}; check its machine and its log",
                   list_names(agents),
                   format_duration(config_.timeouts.peer + config_.timeouts.grace));
  }

  void beat() {
    std::vector<std::string> lost;
    for (std::size_t entry = 0; entry < lines_.size(); ++entry) {
      AgentLine& line = lines_[entry];
      const bool was_lost = is_lost(line);
      line.beat();
      if (was_lost || !line.was_heard() || (may_be_gone(entry) && line.has_left())) continue;
      if (is_lost(line) && may_be_gone(entry)) {
        lose(entry, loss_of({line.name()}));
      } else if (is_lost(line)) {
        lost.push_back(line.name());
      } else if (line.silence().has_just_timed_out()) {
        tell_user(fmt::format("no word from {}; waiting up to {} more", line.name(),
                              format_duration(config_.timeouts.grace)));
      }
    }
    waiting_.beat();
    if (outcome_) return stop_if_all_have_left();
    if (!lost.empty()) abort(loss_of(lost));
    wait_for_the_missing();
  }

  void wait_for_the_missing() {
    std::vector<std::string> missing;
    std::vector<std::string> required;
    bool has_other_file = false;
    for (std::size_t entry = 0; entry < lines_.size(); ++entry) {
      const AgentLine& line = lines_[entry];
      if (line.was_heard() && !(may_be_gone(entry) && (is_lost(line) || line.has_left()))) continue;
      missing.push_back(line.name());
      if (!config_.roster[entry].optional()) required.push_back(line.name());
      has_other_file = has_other_file || line.has_other_file();
    }
    const bool has_enough = lines_.size() - missing.size() >= config_.settings.at_least();
    const Timeouts& timeouts = config_.timeouts;
    const std::vector<std::string>& needed = has_enough ? required : missing;
    if (!needed.empty() && !waits_for_ever() && waiting_.is_over(timeouts.join, timeouts)) {
      return abort(Error(
          has_other_file ? Status::bad_input : Status::failed,
          fmt::format("{} did not join within {}{}; {}", list_names(needed),
                      format_duration(timeouts.join),
                      has_enough ? ""
                                 : fmt::format(", and the cluster needs at least {} agents",
                                               config_.settings.at_least()),
                      has_other_file
                          ? "some came with another cluster file, so give all parties the same one"
                          : "check that each runs, and its address and key")));
    }
    const auto& awaited = waiting_.is_over(timeouts.wait, timeouts) ? needed : missing;
    if (std::exchange(absent_when_noted_, awaited.size()) != awaited.size() && !awaited.empty()) {
      tell_user("waiting for " + list_names(awaited));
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
      return line.has_left() || (!line.was_heard() && !awaits_latecomers) || is_lost(line) ||
             (!outcome_->error().empty() && line.silence().has_timed_out());
    };
    if (leaves_silently_ || std::ranges::all_of(lines_, is_gone)) loop_.stop();
  }

  void stop(Stop how) {
    leaves_silently_ = how == Stop::terminate || config_.stay;
    if (outcome_) return loop_.stop();
    abort(failure("the coordinator was {}",
                  how == Stop::terminate ? "stopped by SIGTERM" : "interrupted"));
  }

  CoordinatorConfig config_;
  EventLoop loop_;
  MeetingPlace meeting_place_;
  RoundFolders folders_;
  std::atomic<std::uint32_t> round_ = 0;
  std::unique_ptr<Coordinator> coordinator_;
  std::optional<EventLoop::Watch> prompts_;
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

wire::Outcome run_coordinator(CoordinatorConfig config, Listener listener,
                              std::optional<Listener> relay) {
  const std::size_t agents = config.roster.size();
  const RoomForFiles room_for_files;
  room_for_files.require(kPartyFiles + agents * kFilesToAnswer, "for " + plural(agents, "agent"));
  return CoordinatorRuntime(std::move(config), std::move(listener), std::move(relay),
                            room_for_files)
      .run();
}

}  // namespace asymdpop
