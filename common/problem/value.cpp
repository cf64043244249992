#include "common/problem/value.h"

#include <fmt/format.h>

namespace asymdpop {

std::string to_string(const Value& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

}  // namespace asymdpop
