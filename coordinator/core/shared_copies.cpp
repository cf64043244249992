#include "coordinator/core/shared_copies.h"

#include "common/problem/differing_copies.h"

namespace asymdpop {
namespace {

DifferingCopy describe(const CopyPair& pair, std::span<const Member> members) {
  const wire::Declaration& declaration = members[pair.first->agent].declaration;
  DifferingCopy copy{
      .function = declaration.functions(static_cast<int>(pair.first->index)).shared_name(),
      .holder = members[pair.other->agent].name};
  for (const Structure::Declarer& declarer : pair.function->declarers) {
    copy.holders.push_back(members[declarer.agent].name);
  }
  return copy;
}

}  // namespace

std::vector<CopyPair> copies_to_compare(const Structure& structure) {
  std::vector<CopyPair> pairs;
  for (const auto* functions : {&structure.functions, &structure.terms}) {
    for (const Structure::Function& function : *functions) {
      if (function.equality) continue;
      for (const Structure::Declarer& other : std::span(function.declarers).subspan(1)) {
        pairs.push_back({&function, &function.declarers.front(), &other});
      }
    }
  }
  return pairs;
}

void check_copies_agree(const Structure& structure, std::span<const Member> members,
                        std::span<const wire::Ready* const> digests) {
  std::vector<int> used(digests.size());
  const auto next_digest = [&](AgentIndex agent) -> const std::string& {
    return digests[agent]->digests(used[agent]++);
  };
  std::vector<DifferingCopy> differing;
  for (const CopyPair& pair : copies_to_compare(structure)) {
    if (next_digest(pair.first->agent) != next_digest(pair.other->agent)) {
      differing.push_back(describe(pair, members));
    }
  }
  if (!differing.empty()) throw copies_differ(differing);
}

}  // namespace asymdpop
