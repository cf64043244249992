#include "cli/logs/options.h"

#include <nlohmann/json.hpp>

#include "cli/console/terminal.h"
#include "tools/logs/logs_json.h"

namespace asymdpop {

Option run_argument(std::string& place) {
  return optional_argument("RUN_DIR", "A run folder or one log (default: the latest under runs/)",
                           place);
}

Option round_option(std::uint64_t& round) {
  return count_option("--round", "For parties that stay, which round (default: the latest)", 1,
                      UINT32_MAX, round);
}

void print_inspection_error(const Error& error) {
  print_output(to_line(error_as_json(error)) + '\n');
}

}  // namespace asymdpop
