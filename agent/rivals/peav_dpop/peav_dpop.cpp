#include "agent/rivals/peav_dpop/peav_dpop.h"

#include <map>
#include <utility>

#include "agent/asymdpop/asymdpop.h"
#include "agent/conditioning/conditioning.h"
#include "common/tree/structure.h"

namespace asymdpop {
namespace {

// Adds mirrors until each private function lies on its owner's variables alone. The lowest of them
// holds it, so every variable is eliminated at its own node and inference is plain DPOP.
void add_mirrors(Structure& structure) {
  std::map<std::pair<AgentIndex, VariableIndex>, VariableIndex> mirrors;
  for (Structure::Function& function : structure.functions) {
    if (function.shared) continue;
    const AgentIndex owner = function.declarers.front().agent;
    for (VariableIndex& variable : function.scope) {
      const Structure::Variable original = structure.variables[variable];
      if (original.agent == owner) continue;
      const auto [entry, is_new] =
          mirrors.try_emplace({owner, variable}, structure.variables.size());
      if (is_new) {
        structure.variables.push_back(
            {fmt::format("({} mirror of {})", structure.agents[owner], original.name), owner,
             original.domain, true});
      }
      variable = entry->second;
    }
  }
  for (const auto& [key, mirror] : mirrors) {
    const auto [owner, original] = key;
    structure.functions.push_back({.scope = {original, mirror},
                                   .declarers = {{owner}, {structure.variables[original].agent}},
                                   .shared = true,
                                   .equality = true});
  }
}

}  // namespace

Algorithm peav_dpop_algorithm() {
  Algorithm peav = inference_algorithm(kGnle, "UTIL");
  peav.traits.name = "peav-dpop";
  peav.traits.reformulate = add_mirrors;
  peav.traits.has_foreseeable_exposure = false;  // Functions show through the mirrors.
  return peav;
}

}  // namespace asymdpop
