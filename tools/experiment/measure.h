#pragma once

#include <cstdint>
#include <string>

#include "common/problem/problem.h"
#include "tools/experiment/metrics.h"
#include "tools/experiment/series.h"

namespace asymdpop {

// What one run may take.
struct RunBudget {
  std::uint64_t operations = 0;  // This limits NCLO, and the cells that inference would visit.
  std::uint64_t messages = 0;    // Those of the set-up count too.
  std::uint64_t memory = 0;      // All agents' tables must fit in it together.
  std::uint64_t seconds = 0;     // Only this limit depends on the machine.
};

enum class Ending {
  optimal,
  infeasible,
  over_budget,
  skipped,  // It is taken to be over budget without a run.
  refused,  // The algorithm does not apply to the problem.
};

struct Measurement {
  Ending ending = Ending::skipped;
  std::string cost;  // An optimal run has its exact cost here.
  Figures figures;
  std::string note;  // This says why there is no answer.

  bool has_answer() const { return ending == Ending::optimal || ending == Ending::infeasible; }
  bool is_over_budget() const { return ending == Ending::over_budget || ending == Ending::skipped; }
};

// Makes one run in the simulator. Throws an Error if it fails for another reason than its budget.
Measurement measure(const Problem& given, const Series& series, const RunBudget& budget,
                    std::uint64_t delivery_seed, bool measures_disclosure);

}  // namespace asymdpop
