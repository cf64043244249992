#pragma once

#include <cstdint>

namespace asymdpop::secure {

// proto/secure.proto has their bodies.
enum : std::uint32_t { kInput = 1, kShares, kRound, kAnswer };

}  // namespace asymdpop::secure
