#include "cli/console/events.h"

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "api/advice/advice.h"
#include "common/log/log_file.h"

namespace asymdpop {
namespace {

std::atomic<bool> are_events_on = false;
std::atomic<bool> is_caller_python = false;

void print_event(const Json& event) { std::fputs((to_line(event) + '\n').c_str(), stderr); }

}  // namespace

Option events_option() {
  return {.name = "--events",
          .help = "Write progress, notes and warnings to standard error as lines of JSON",
          .takes = Option::Takes::nothing,
          .accept = [](const std::string&) { are_events_on = true; }};
}

bool prints_events() { return are_events_on; }

void speak_to_python() { are_events_on = is_caller_python = true; }

std::string as_caller_would_say(std::string_view message) {
  return is_caller_python ? reworded_for(Api::python, message) : std::string(message);
}

void print_text_event(std::string_view kind, std::string_view text) {
  print_data_event(kind, as_caller_would_say(text));
}

void print_data_event(std::string_view kind, std::string_view data) {
  print_event({{"event", kind}, {"text", data}});
}

void print_progress_event(std::string_view phase, double fraction) {
  print_event(
      {{"event", "progress"}, {"phase", phase}, {"fraction", std::clamp(fraction, 0.0, 1.0)}});
}

void print_standing_event(const wire::Standing& standing) { print_event(standing_line(standing)); }

}  // namespace asymdpop
