#pragma once

#include <cstdint>

#include "proto/problem.pb.h"

namespace asymdpop {

// Returns the bytes that an agent needs besides its tables, for code, sockets and its own share.
// It follows from the declaration alone, so that agent and planner agree on it.
std::uint64_t process_overhead(const wire::Declaration& declaration);

}  // namespace asymdpop
