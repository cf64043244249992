#include "tools/logs/follow.h"

#include <algorithm>
#include <chrono>
#include <thread>

namespace asymdpop {

std::vector<TimedEntry> TimelineCursor::take_new(Logs logs) {
  lines_done_by_log_.resize(run_.logs().size());
  std::vector<TimedEntry> fresh;
  for (TimedEntry& timed : make_timeline(run_, logs)) {
    std::size_t& done = lines_done_by_log_[timed.log - run_.logs().data()];
    const std::size_t place = timed.entry - timed.log->entries.data();
    if (place < done) continue;
    done = place + 1;
    if (!selection_.allows(timed) || (timed.is_duplicate() && ends_ == Ends::one)) continue;
    // A line can be read after later ones of other logs have been handed out.
    timed.time = latest_time_ = std::max(timed.time, latest_time_);
    fresh.push_back(timed);
  }
  return fresh;
}

void follow(RecordedRun& run, const std::function<void()>& on_growth) {
  using namespace std::chrono_literals;
  constexpr auto kPause = 200ms;
  for (auto waited = 0ms; run.logs().empty() && waited < 10s; waited += kPause) {
    std::this_thread::sleep_for(kPause);
    run.refresh();
  }
  run.require_logs();
  // The agents' last lines come just after the coordinator's.
  for (bool has_grown = true; has_grown || !run.is_over(); has_grown = run.refresh()) {
    if (has_grown) on_growth();
    std::this_thread::sleep_for(kPause);
  }
}

}  // namespace asymdpop
