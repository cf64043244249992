#pragma once

#include <cstddef>
#include <string_view>

namespace asymdpop {

// Returns the length of the command line. It is read once, and forked processes inherit it.
std::size_t room_for_title();

// Makes `ps` show "asymdpop ROLE" in place of the command line, cut to the room that there is.
void set_process_title(std::string_view role);

}  // namespace asymdpop
