#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/progress.h"

namespace asymdpop {

// Progress on standard error: a bar that redraws itself on a terminal, and elsewhere a plain line
// after a second and then every few. Work that ends within a moment shows nothing.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  // `fraction` runs from 0 to 1.
  void update(double fraction);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_shown_ = start_;
  bool has_shown_ = false;
};

// Shows a task that goes through phases, with a new bar for each.
class PhaseProgress {
 public:
  void update(std::string_view phase, double fraction);
  // The callback refers to this object.
  OnProgress callback() { return std::bind_front(&PhaseProgress::update, this); }
  // Takes the bar off the screen, as before a result is printed.
  void clear() { bar_.reset(); }

 private:
  std::string phase_;
  std::optional<ProgressBar> bar_;
};

}  // namespace asymdpop
