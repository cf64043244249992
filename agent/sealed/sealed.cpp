#include "agent/sealed/sealed.h"

#include <algorithm>
#include <map>
#include <utility>

#include "agent/asymdpop/asymdpop.h"
#include "agent/conditioning/conditioning.h"
#include "agent/sealed/padded_functions.h"
#include "common/tree/placement.h"

namespace asymdpop {
namespace {

// Alone, a function of one variable would be the whole of the sum that its opener reads. So it is
// folded into a larger function of its owner, where there is one.
void fold_unary_functions(Structure& structure) {
  std::map<std::pair<AgentIndex, VariableIndex>, Structure::Function*> carriers;
  for (Structure::Function& function : structure.functions) {
    if (function.shared || function.scope.size() < 2) continue;
    for (const VariableIndex variable : function.scope) {
      carriers.try_emplace({function.declarers.front().agent, variable}, &function);
    }
  }
  for (Structure::Function& function : structure.functions) {
    if (function.shared || function.scope.size() != 1) continue;
    const Structure::Declarer& owner = function.declarers.front();
    const auto carrier = carriers.find({owner.agent, function.scope.front()});
    if (carrier == carriers.end()) continue;
    carrier->second->unary_terms.push_back({owner.index, function.scope.front()});
    function.declarers.clear();
  }
  std::erase_if(structure.functions,
                [](const Structure::Function& function) { return function.declarers.empty(); });
}

// Moves each site to the nearest ancestor whose agent owns no function on the variable.
void raise_sites_to_bystanders(const Structure& structure, Placement& placement) {
  const PseudoTree& tree = placement.tree;
  std::vector<Rank>& sites = placement.facts.site;
  std::vector<boost::container::small_vector<AgentIndex, 16>> owners(tree.size());
  for (std::size_t index = 0; index < structure.functions.size(); ++index) {
    const Structure::Function& function = structure.functions[index];
    if (function.shared) continue;
    for (const Rank variable : placement.functions[index].scope) {
      const AgentIndex owner = function.declarers.front().agent;
      if (std::ranges::count(owners[variable], owner) == 0) owners[variable].push_back(owner);
    }
  }
  for (Rank variable = 0; variable < tree.size(); ++variable) {
    if (owners[variable].empty()) continue;
    // It goes at least one step up, so that all owners' tables have been added up when they arrive.
    const Rank above = tree.parent[sites[variable]];
    Rank bystander = above;
    while (bystander != kNowhere &&
           std::ranges::count(owners[variable], placement.agent[bystander]) > 0) {
      bystander = tree.parent[bystander];
    }
    // Where every ancestor is an owner, going further than that would hide nothing.
    if (above != kNowhere) sites[variable] = bystander == kNowhere ? above : bystander;
  }
}

}  // namespace

Algorithm sealed_asymdpop_algorithm() {
  Algorithm sealed = inference_algorithm(kAsymDpop, "UTILSET");
  sealed.traits.privacy = Privacy::sealed;
  sealed.traits.function_path = FunctionPath::padded;
  sealed.traits.reformulate = fold_unary_functions;
  sealed.traits.raise_sites = raise_sites_to_bystanders;
  sealed.make_node = [](const NodeSetup& setup) {
    return make_inference_node(setup, setup.node.functions,
                               std::make_unique<PaddedFunctions>(setup));
  };
  return sealed;
}

}  // namespace asymdpop
