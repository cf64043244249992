#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/problem/problem.h"
#include "tools/audit/grid.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop::privacy {

// Numbers the variables, those of the problem first, and fixes the order of their values.
class Catalogue {
 public:
  // `problem` must outlive it. Throws an Error if the logs are of another problem.
  Catalogue(const Problem& problem, const RecordedRun& run);

  std::size_t size() const { return domains_.size(); }
  std::optional<Axis> axis(const std::string& variable) const;
  // The variable itself, or the one of which it is a mirror.
  std::size_t original(std::size_t variable) const { return originals_[variable]; }
  // For each of `values`, its position in this catalogue's order.
  std::vector<std::uint64_t> positions(std::size_t variable, const Domain& values) const;

  // The function in the units and the sign of the logs.
  Grid grid_of(const Function& function, int decimals) const;

 private:
  void add(const std::string& name, const Domain& domain);

  const Problem& problem_;
  std::map<std::string, std::size_t> numbers_;
  std::vector<const Domain*> domains_;
  std::vector<std::size_t> originals_;
};

// A table that an agent could read, put together if it came in slices.
struct Sighting {
  Grid grid;
  std::string node;        // That sent or opened it.
  std::string sender;      // The agent of that node.
  bool is_foreign = true;  // Otherwise the agent made it itself.
  bool is_opened = false;  // It is a sum that came under pads.
};

// The tables that `agent` could read in one attempt. Its own log tells them, or failing that, the
// logs of those that it exchanged them with.
std::vector<Sighting> view_of(const std::string& agent, std::uint32_t attempt,
                              const RecordedRun& run, const Catalogue& catalogue);

}  // namespace asymdpop::privacy
