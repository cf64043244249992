#include "cluster/launcher/process_title.h"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <string>

#include "common/base/text.h"

namespace asymdpop {

std::size_t room_for_title() {
  static const std::size_t kRoom = [] {
    std::ifstream command_line("/proc/self/cmdline");
    const std::string words(std::istreambuf_iterator<char>(command_line), {});
    return words.empty() ? 0 : words.size() - 1;  // The last zero stays.
  }();
  return kRoom;
}

void set_process_title(std::string_view role) {
  std::string title = "asymdpop " + printable(role);
  title.resize(room_for_title(), '\0');
  std::ranges::copy(title, program_invocation_name);
}

}  // namespace asymdpop
