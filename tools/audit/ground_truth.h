#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "common/problem/problem.h"
#include "tools/audit/grid.h"
#include "tools/audit/variable_index.h"

namespace asymdpop::privacy {

// A function of the problem, with its costs laid out like the tables in the logs.
struct TrueFunction {
  const Function* function = nullptr;
  Grid costs;
  bool separable = false;
};

// What may be exposed: one private function, or the sum of all that its owner has on one scope.
struct PrivateTable {
  std::vector<std::size_t> functions;
  Grid costs;
};

// The problem's functions, against which the agents' estimates are checked. A function is named by
// its position in `functions()`.
class GroundTruth {
 public:
  // `problem` must outlive it. The logs' costs have `decimals` places.
  GroundTruth(const Problem& problem, const VariableIndex& variables, int decimals);

  // Constants are left out.
  const std::vector<TrueFunction>& functions() const { return functions_; }
  // Returns the agent's own functions, and the shared ones on its variables.
  std::span<const std::size_t> held_by(const std::string& agent) const;
  std::span<const std::size_t> on_scope(const Axes& scope) const;
  // Returns the private tables whose first variable this is.
  std::span<const PrivateTable> starting_at(std::size_t variable) const;

 private:
  void add_function(const Problem& problem, const Function& function, Grid costs);
  void add_sums();
  void add_private_table(PrivateTable table);

  std::vector<TrueFunction> functions_;
  std::map<std::string, std::vector<std::size_t>> by_holder_;
  std::map<Axes, std::vector<std::size_t>> by_scope_;
  std::map<std::size_t, std::vector<PrivateTable>> by_first_variable_;
};

}  // namespace asymdpop::privacy
