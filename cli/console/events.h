#pragma once

#include <string>
#include <string_view>

#include "cli/console/command.h"
#include "proto/control.pb.h"

// With --events, all that goes to standard error is a JSON object on a line, for a program to read.
// docs/commands.md lists them.
namespace asymdpop {

Option events_option();
bool prints_events();

// Turns events on, and has them advise keywords in the place of flags.
void speak_to_python();
std::string as_caller_would_say(std::string_view message);

void print_text_event(std::string_view kind, std::string_view text);
// Does that without rewording it.
void print_data_event(std::string_view kind, std::string_view data);
void print_progress_event(std::string_view phase, double fraction);
void print_standing_event(const wire::Standing& standing);

}  // namespace asymdpop
