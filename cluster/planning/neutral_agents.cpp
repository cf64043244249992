#include "cluster/planning/neutral_agents.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/sharing/shares.h"
#include "coordinator/planner/committee.h"

namespace asymdpop {

Problem with_neutral_agents(Problem problem, const wire::Settings& settings) {
  if (!settings.secure()) return problem;
  std::vector<std::string> agents = agents_of(problem);
  const auto add = [&](const std::string& name) {
    if (std::ranges::count(agents, name) > 0) return;
    agents.push_back(name);
    problem.neutral_agents.push_back(name);
  };
  if (agents.size() < sharing::kMembers) std::ranges::for_each(settings.committee(), add);
  for (int number = 1; agents.size() < sharing::kMembers; ++number) {
    add(number == 1 ? "neutral" : fmt::format("neutral{}", number));
  }
  check_committee(settings, agents);
  return problem;
}

}  // namespace asymdpop
