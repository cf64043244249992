#pragma once

#include <cstdint>
#include <string>

#include "common/problem/problem.h"
#include "tools/experiment/metrics.h"
#include "tools/experiment/series.h"

namespace asymdpop {

// What one run may take.
struct RunBudget {
  std::uint64_t operations = 0;  // NCLO, and the cells that inference would visit.
  std::uint64_t messages = 0;    // Set-up included.
  std::uint64_t memory = 0;      // For all agents' tables together.
  std::uint64_t seconds = 0;     // The only limit that depends on the machine.
};

enum class Ending {
  optimal,
  infeasible,
  over_budget,
  skipped,  // Taken to be over budget without a run.
  refused,  // The algorithm does not apply to the problem.
};

struct Measurement {
  Ending ending = Ending::skipped;
  std::string cost;  // Exact, if it is optimal.
  Figures figures;
  std::string note;  // Why there is no answer.

  bool has_answer() const { return ending == Ending::optimal || ending == Ending::infeasible; }
  bool is_over_budget() const { return ending == Ending::over_budget || ending == Ending::skipped; }
};

// One run in the simulator. Throws an Error if it fails for another reason than its budget.
Measurement measure(const Problem& problem, const Series& series, const RunBudget& budget,
                    std::uint64_t delivery_seed, bool measures_disclosure);

}  // namespace asymdpop
