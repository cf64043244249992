#include "cluster/planning/machine_memory.h"

#include "common/base/error.h"
#include "common/base/machine.h"
#include "common/base/text.h"

namespace asymdpop {

std::uint64_t memory_limit_or_default(std::uint64_t asked_for) {
  return asked_for == 0 ? usable_memory() : asked_for;
}

std::uint64_t memory_left_for_tables(std::size_t agents) {
  constexpr std::uint64_t kUnsharedBytes = 3 << 20;  // The rest of a process is shared code.
  const std::uint64_t memory = usable_memory();
  if (agents * kUnsharedBytes < memory) return memory - agents * kUnsharedBytes;
  throw too_large("{} need {} as processes, but this machine has {}; try --in-process",
                  plural(agents, "agent"),
                  format_bytes(static_cast<double>(agents * kUnsharedBytes)),
                  format_bytes(static_cast<double>(memory)));
}

}  // namespace asymdpop
