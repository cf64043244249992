#include "cluster/party/rehearsal.h"

#include <algorithm>
#include <map>
#include <utility>

#include "cluster/party/format_version.h"
#include "cluster/party/party_file.h"
#include "common/expression/limits/forms.h"
#include "common/input/words.h"
#include "common/problem/declaration.h"
#include "common/problem/differing_copies.h"
#include "common/problem/reordered_costs.h"
#include "coordinator/planner/declarations.h"

namespace asymdpop {
namespace {

std::vector<Share> shares_in(const std::vector<yaml::Document>& documents,
                             const ReadOptions& options) {
  std::vector<Share> shares;
  std::map<std::string, std::string> files;
  for (const yaml::Document& document : documents) {
    check_format_version(document.root());
    if (document.root().find("roster") != nullptr) continue;
    const Share& share = shares.emplace_back(share_in({document}, options));
    const auto [first, is_new] = files.try_emplace(share.agent, document.source().name);
    if (is_new) continue;
    throw document.root().at("party").at("name").error(
        "{} is also the agent of {}; give each party's file once", quote(share.agent),
        first->second);
  }
  if (shares.empty()) throw bad_input("these are all coordinators' files; name the agents' files");
  return shares;
}

// Returns one agent's copy of a function, on the variables and in the orders of the whole problem.
Function copy_of(const Structure::Function& function, const Structure::Declarer& declarer,
                 const Structure& structure, const std::vector<Share>& shares) {
  const Problem& own = shares[declarer.agent].problem;
  const std::vector<VariableIndex>& declared = structure.declared_variables[declarer.agent];
  Function copy = own.functions[declarer.index];
  std::vector<AxisOrder> axes;
  for (const VariableIndex variable : function.scope) {
    const std::size_t position = *std::ranges::find(
        copy.scope, variable, [&declared](std::size_t one) { return declared[one]; });
    axes.push_back({position, structure.variables[variable].domain.get()});
  }
  copy.costs =
      std::make_shared<const Costs>(Costs{copy.costs->decimals, reordered_costs(copy, own, axes)});
  copy.scope.assign(function.scope.begin(), function.scope.end());
  return copy;
}

// Two parties may well call their own constraints, uses and limits alike.
class Renamer {
 public:
  void rename(Function& function) {
    const std::string name = std::exchange(function.name, names_.claim(function.name));
    if (name != function.name && !function.part_of) {
      function.part_of = std::make_shared<const SplitConstraint>(SplitConstraint{name});
    } else if (function.part_of) {
      auto& origin = origins_[function.part_of];
      if (!origin) origin = renamed(*function.part_of);
      function.part_of = origin;
    }
    if (!function.term_of || function.term_of->is_joint || !function.owner) return;
    auto& limit = limits_[{*function.owner, function.term_of->name}];
    if (!limit) {
      limit = std::make_shared<const Limit>(
          Limit{.name = fmt::format("{} of {}", function.term_of->name, limits_.size()),
                .is_priced = function.term_of->is_priced});
    }
    function.term_of = limit;
  }

 private:
  std::shared_ptr<const SplitConstraint> renamed(SplitConstraint origin) {
    if (origin.kind == SplitConstraint::Kind::ordinary) {
      origin.expression.clear();  // It would be broken up anew, with other names for its totals.
    } else if (origin.kind != SplitConstraint::Kind::capacity) {
      origin.name = keys_.claim(origin.name);
    }
    return std::make_shared<const SplitConstraint>(std::move(origin));
  }

  UniqueNames names_;
  UniqueNames keys_;
  std::map<std::shared_ptr<const SplitConstraint>, std::shared_ptr<const SplitConstraint>> origins_;
  std::map<std::pair<std::string, std::string>, std::shared_ptr<const Limit>> limits_;
};

Problem join_shares(const std::vector<Share>& shares) {
  std::vector<Member> members;
  members.reserve(shares.size());
  for (const Share& share : shares) members.push_back({share.agent, declare(share.problem)});
  const Structure structure = merge_declarations(members);
  Problem whole{.name = shares.front().problem.name,
                .objective = structure.maximize ? Objective::maximize : Objective::minimize};
  for (const Structure::Variable& variable : structure.variables) {
    whole.variables.push_back(
        {variable.name, structure.agents[variable.agent], variable.domain, variable.hidden});
  }
  Renamer renamer;
  std::vector<DifferingCopy> differing;
  std::vector<Structure::Function> functions = structure.functions;
  functions.insert(functions.end(), structure.terms.begin(), structure.terms.end());
  for (const Structure::Function& function : functions) {
    Function first = copy_of(function, function.declarers.front(), structure, shares);
    std::vector<std::string> holders;
    for (const Structure::Declarer& declarer : function.declarers) {
      holders.push_back(structure.agents[declarer.agent]);
    }
    for (const Structure::Declarer& other : std::span(function.declarers).subspan(1)) {
      if (*copy_of(function, other, structure, shares).costs == *first.costs) continue;
      differing.push_back({first.constraint_name(), holders, structure.agents[other.agent]});
    }
    renamer.rename(first);
    whole.functions.push_back(std::move(first));
  }
  if (!differing.empty()) throw copies_differ(differing);
  const std::vector<std::string> active = agents_of(whole);
  for (const std::string& agent : structure.agents) {
    if (std::ranges::count(active, agent) == 0) whole.neutral_agents.push_back(agent);
  }
  check_totals_fit(whole);
  return whole;
}

}  // namespace

Problem read_problem_or_parties(const std::vector<std::string>& paths, const ReadOptions& options) {
  const ProblemFiles files = load_problem_files(paths, options);
  const bool are_parties = std::ranges::all_of(files.documents, [](const yaml::Document& document) {
    return document.root().is_map() && document.root().find("party") != nullptr;
  });
  if (files.documents.size() < 2 || !are_parties) return problem_from(files, options);
  std::vector<Share> shares = shares_in(files.documents, options);
  try {
    return join_shares(shares);
  } catch (const Error&) {
    // Two may write a shared limit in different ways, and agree on its table.
    for (Share& share : shares)
      share.problem = expression::with_shared_totals(std::move(share.problem));
    return join_shares(shares);
  }
}

}  // namespace asymdpop
