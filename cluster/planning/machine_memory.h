#pragma once

#include <cstddef>
#include <cstdint>

namespace asymdpop {

// Returns the limit that was asked for or, if that is 0, what this machine has.
std::uint64_t memory_limit_or_default(std::uint64_t asked_for);

// Returns the memory that is left for tables once this machine runs `agents` processes. Throws an
// Error if it cannot hold that many.
std::uint64_t memory_left_for_tables(std::size_t agents);

}  // namespace asymdpop
