#include "coordinator/planner/preparation.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/base/text.h"
#include "common/tree/memory.h"

namespace asymdpop {
namespace {

void check_functions_are_binary(const Structure& structure, std::string_view algorithm) {
  for (const Structure::Function& function : structure.functions) {
    if (!function.helper && function.scope.size() <= 2) continue;
    throw bad_input(
        "{} needs functions of one or two variables, one of them the owner's, but {} has a "
        "function {}; use --algorithm asymdpop",
        algorithm, structure.agents[function.declarers.front().agent],
        function.helper ? "on none of its own variables"
                        : "of " + plural(function.scope.size(), "variable"));
  }
}

}  // namespace

Structure prepare_structure(const PlanRequest& request, const AlgorithmTraits& algorithm) {
  Structure structure = merge_declarations(request.members);
  if (algorithm.reformulate != nullptr) algorithm.reformulate(structure);
  if (algorithm.prunes) {
    std::ranges::move(std::exchange(structure.terms, {}), std::back_inserter(structure.functions));
  }
  add_helpers(structure);
  if (algorithm.needs_binary_functions) check_functions_are_binary(structure, algorithm.name);
  return structure;
}

std::uint32_t guess_cell_bytes(int decimals) {
  if (decimals == 0) return 2;
  return decimals <= 4 ? 4 : 8;
}

Plan::Memory memory_of(const Member& member, std::uint64_t common_limit) {
  constexpr std::uint64_t kLeastTableBudget = 64 << 10;
  const std::uint64_t limit =
      common_limit == 0 ? member.memory_limit : std::min(member.memory_limit, common_limit);
  const std::uint64_t overhead = process_overhead(member.declaration);
  if (limit >= overhead + kLeastTableBudget) return {overhead, limit - overhead};
  throw too_large("{} needs {} before any table, but its limit is {}; try --memory-limit {}M",
                  member.name, format_bytes(static_cast<double>(overhead)),
                  format_bytes(static_cast<double>(limit)), (overhead >> 20) + 8);
}

std::uint64_t effort_to_prepare(std::span<const Member> members) {
  constexpr std::uint64_t kEffortPerEntry = 15;
  std::uint64_t effort = 0;
  for (const Member& member : members) {
    effort += kEffortPerEntry * member.declaration.functions_size();
    for (const wire::Variable& variable : member.declaration.variables()) {
      effort += kEffortPerEntry + variable.domain_size();
    }
  }
  return effort;
}

}  // namespace asymdpop
