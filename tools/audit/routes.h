#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/problem/problem.h"
#include "tools/audit/view.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop::privacy {

// Tells where tables can have come from in one attempt, as far as the logs at hand show the tree.
class Routes {
 public:
  // `problem` must outlive it.
  Routes(const Problem& problem, const RecordedRun& run, std::uint32_t attempt);

  // Says whether the node `to` is `from`, or may be an ancestor of it.
  bool leads(const std::string& from, const std::string& to) const;

  // Says whether `function` can have gone into `table`. This keeps a function from being taken for
  // another that merely has the same costs.
  bool can_carry(const SeenTable& table, const Function& function) const;

 private:
  const Problem& problem_;
  bool hands_down_ = false;
  std::map<std::string, std::optional<std::string>> parents_;
  std::map<std::string, std::vector<std::string>> hidden_nodes_by_agent_;
};

}  // namespace asymdpop::privacy
