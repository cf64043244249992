#include "cluster/party/format_version.h"

#include "common/input/number.h"

namespace asymdpop {

void check_format_version(const yaml::Node& root) {
  const yaml::Node* version = root.find("format_version");
  if (version == nullptr) return;
  const int number = parse_number<int>(version->text()).value_or(0);
  if (number > kPartyFormatVersion) {
    throw version->error("format_version {} is newer than this program's {}; upgrade asymdpop",
                         number, kPartyFormatVersion);
  }
  if (number < 1) throw version->error("unknown format_version; write {}", kPartyFormatVersion);
}

}  // namespace asymdpop
