#include "coordinator/runtime/coordinator_runtime.h"

#include <atomic>
#include <utility>

#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/log/round_folders.h"
#include "common/net/footprint.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/staying_coordinator.h"
#include "coordinator/runtime/attendance.h"
#include "coordinator/runtime/meeting_place.h"

namespace asymdpop {
namespace {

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
        attendance_(config_, loop_, std::move(listener), attendance_handlers()) {}

  ~CoordinatorRuntime() override { coordinator_->hurry(); }

  wire::Outcome run() {
    loop_.every(config_.timeouts.heartbeat(), [this] {
      attendance_.beat();
      stop_if_all_have_left();
    });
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
      if (!leaves_silently_) attendance_.send(agent, std::move(bytes));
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

  Attendance::Handlers attendance_handlers() {
    return {.on_message = [this](std::size_t entry,
                                 wire::ToCoordinator message) { take(entry, std::move(message)); },
            .on_lost =
                [this](std::size_t entry, const Error& cause) {
                  worker_.post([this, entry, cause] { coordinator_->lose(entry, cause); });
                },
            .on_failure = [this](const Error& error) { abort(error); },
            .on_note =
                [this](const std::string& text) {
                  if (!outcome_) worker_.post([this, text] { coordinator_->note(text); });
                },
            .on_refusal =
                [this](const Error& error) {
                  worker_.post([this, error] { note(error.what()); });
                  stop_if_all_have_left();
                }};
  }

  void take(std::size_t agent, wire::ToCoordinator message) {
    worker_.post([this, agent, message = std::move(message)] {
      coordinator_->receive(agent, message);
      if (message.has_bye()) loop_.post([this] { stop_if_all_have_left(); });
    });
  }

  void wind_down(const wire::Outcome& outcome) {
    outcome_ = outcome;
    loop_.after(config_.timeouts.peer + config_.timeouts.grace, [this] { loop_.stop(); });
    stop_if_all_have_left();
  }

  void stop_if_all_have_left() {
    if (!outcome_) return;
    if (leaves_silently_ || attendance_.have_all_left(outcome_->error().empty())) loop_.stop();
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

  Attendance attendance_;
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
