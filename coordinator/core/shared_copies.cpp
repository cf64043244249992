#include "coordinator/core/shared_copies.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/base/text.h"

namespace asymdpop {
namespace {

const std::string& name_of(const CopyPair& pair, std::span<const Member> members) {
  const wire::Declaration& declaration = members[pair.first->agent].declaration;
  return declaration.functions(static_cast<int>(pair.first->index)).shared_name();
}

Error copies_differ(const std::vector<CopyPair>& differing, std::span<const Member> members) {
  const CopyPair& shown = differing.front();
  std::vector<std::string> holders;
  holders.reserve(shown.function->declarers.size());
  for (const Structure::Declarer& declarer : shown.function->declarers) {
    holders.push_back(members[declarer.agent].name);
  }
  std::vector<std::string> further;
  const Structure::Function* last = shown.function;
  for (const CopyPair& pair : differing) {
    if (std::exchange(last, pair.function) != pair.function) {
      further.push_back("'" + name_of(pair, members) + "'");
    }
  }
  return bad_input(
      "{} hold the shared constraint '{}', but its costs in the file of {} differ from those of "
      "{}{}; make the copies agree, or give each an owner if it is that party's own cost",
      list_names(holders), name_of(shown, members), members[shown.other->agent].name,
      members[shown.first->agent].name,
      further.empty() ? "" : ", and the copies of " + list_names(further) + " differ too");
}

}  // namespace

std::vector<CopyPair> copies_to_compare(const Structure& structure) {
  std::vector<CopyPair> pairs;
  for (const Structure::Function& function : structure.functions) {
    if (function.equality) continue;
    for (const Structure::Declarer& other : std::span(function.declarers).subspan(1)) {
      pairs.push_back({&function, &function.declarers.front(), &other});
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
  std::vector<CopyPair> differing;
  for (const CopyPair& pair : copies_to_compare(structure)) {
    if (next_digest(pair.first->agent) != next_digest(pair.other->agent)) differing.push_back(pair);
  }
  if (!differing.empty()) throw copies_differ(differing, members);
}

}  // namespace asymdpop
