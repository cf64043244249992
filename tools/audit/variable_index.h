#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/problem/problem.h"
#include "tools/audit/grid.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop::privacy {

// Numbers the variables, those of the problem first, and fixes the order of their values.
class VariableIndex {
 public:
  // `problem` and `run` must outlive it. Throws an Error if the logs are of another problem.
  VariableIndex(const Problem& problem, const RecordedRun& run);

  std::size_t size() const { return domains_.size(); }
  std::optional<Axis> axis(const std::string& variable) const;
  // Returns the variable itself, or the one of which it is a mirror.
  std::size_t original(std::size_t variable) const { return originals_[variable]; }
  // Returns the position of each of `values` in this index's order.
  std::vector<std::uint64_t> positions(std::size_t variable, const Domain& values) const;

  // Returns the function in the units and the sign of the logs.
  Grid grid_of(const Function& function, int decimals) const;

 private:
  void add(const std::string& name, const Domain& domain);

  const Problem& problem_;
  std::map<std::string, std::size_t> numbers_;
  std::vector<const Domain*> domains_;
  std::vector<std::size_t> originals_;
};

}  // namespace asymdpop::privacy
