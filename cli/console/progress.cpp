#include "cli/console/progress.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "cli/console/terminal.h"
#include "common/base/text.h"

namespace asymdpop {

ProgressBar::ProgressBar(std::string label) : label_(std::move(label)) {}

ProgressBar::~ProgressBar() {
  if (has_shown_ && is_terminal(Stream::error)) std::fputs("\r\x1b[K", stderr);
}

void ProgressBar::update(double fraction) {
  using namespace std::chrono_literals;
  const bool on_terminal = is_terminal(Stream::error);
  const Clock::time_point now = Clock::now();
  const auto between_lines = has_shown_ ? 5000ms : 1000ms;
  if (now - last_shown_ < (on_terminal ? 200ms : between_lines)) return;
  has_shown_ = true;
  last_shown_ = now;

  fraction = std::clamp(fraction, 0.0, 1.0);
  std::string state = fmt::format("{:.0f}%", std::floor(100 * fraction));
  if (fraction > 0.002) {
    const double elapsed = std::chrono::duration<double>(now - start_).count();
    const double left = std::max(1.0, std::ceil(elapsed * (1 - fraction) / fraction));
    state += fmt::format(", about {} left", format_duration(left));
  }
  if (!on_terminal) {
    print_note(fmt::format("{}: {}", label_, state));
    return;
  }
  constexpr int kWidth = 30;
  const std::string filled(static_cast<std::size_t>(fraction * kWidth), '#');
  std::fputs(fmt::format("\r\x1b[K{} [{:<{}}] {}", label_, filled, kWidth, state).c_str(), stderr);
}

void PhaseProgress::update(std::string_view phase, double fraction) {
  if (!bar_ || phase != phase_) {
    phase_ = phase;
    bar_.emplace(phase_);
  }
  bar_->update(fraction);
}

}  // namespace asymdpop
