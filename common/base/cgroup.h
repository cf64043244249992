#pragma once

#include <cstdint>
#include <optional>

// The limits of this process's control groups, in either version. Each is the tightest among the
// group and its ancestors, and is absent if none of them sets it.
namespace asymdpop::cgroup {

// Returns the bytes beyond which the group is throttled or killed.
std::optional<std::uint64_t> memory_limit();

// Returns the CPU quota in cores, rounded up.
std::optional<std::uint64_t> core_limit();

// Returns how many more processes and threads may start.
std::optional<std::uint64_t> tasks_left();

}  // namespace asymdpop::cgroup
