#pragma once

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "tools/logs/selection.h"
#include "tools/logs/timeline.h"

namespace asymdpop {

// A message is in the logs of both its sender and its receiver.
enum class Ends { one, both };

// Hands out each selected line of a run once, however often the run is refreshed.
class TimelineCursor {
 public:
  // `run` must outlive it.
  TimelineCursor(const RecordedRun& run, Selection selection, Ends ends)
      : run_(run), selection_(std::move(selection)), ends_(ends) {}

  // Returns the lines that no earlier call has. Their times never fall, even from call to call.
  std::vector<TimedEntry> take_new(Logs logs);

 private:
  const RecordedRun& run_;
  Selection selection_;
  Ends ends_;
  std::vector<std::size_t> lines_done_by_log_;
  double latest_time_ = 0;
};

// Refreshes `run` until it is over, and calls `on_growth` at first and whenever it has grown. Waits
// a little for a run to begin, and throws an Error if none does.
void follow(RecordedRun& run, const std::function<void()>& on_growth);

}  // namespace asymdpop
