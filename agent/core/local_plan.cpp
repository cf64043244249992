#include "agent/core/local_plan.h"

#include <algorithm>

#include "common/problem/declaration.h"
#include "common/problem/reordered_costs.h"

namespace asymdpop {
namespace {

constexpr std::uint32_t kMostVariables = 10'000'000;

bool asks_only_for_shares(const wire::Seed& seed) {
  return seed.nodes().empty() && seed.comparisons().empty() && seed.exposures().empty() &&
         std::ranges::none_of(seed.variables(), [](const wire::SeedVariable& variable) {
           return variable.cut() || variable.hidden();
         });
}

class SeedReader {
 public:
  SeedReader(const Share& share, Workspace& workspace)
      : share_(share),
        workspace_(workspace),
        decimals_of_rules_(decimals_of_rules(share.problem)) {}

  LocalPlan read(const wire::Seed& seed, const AlgorithmTraits& algorithm) && {
    expect(seed.kp() >= 2 && seed.ke() >= 1 && seed.decimals() <= kMostDecimals &&
               static_cast<int>(seed.decimals()) >= decimals_of(share_.problem) &&
               seed.variable_count() <= kMostVariables,
           "a setting is out of range");
    // Whether a node's tables fit the budget depends on the costs, and the coordinator would hear
    // it.
    expect(!seed.secure() || asks_only_for_shares(seed),
           "it asks for more than a secure run needs");
    plan_.seed = seed;
    plan_.strategy = {algorithm, seed.kp(), seed.ke()};
    plan_.decimals = static_cast<int>(seed.decimals());
    read_variables(seed);
    for (const wire::SeedNode& node : seed.nodes()) plan_.nodes.push_back(read_node(node));
    return std::move(plan_);
  }

 private:
  void read_variables(const wire::Seed& seed) {
    std::map<std::string, PeerIndex> peers;
    for (const wire::Peer& peer : seed.peers()) {
      peers.emplace(peer.name(), plan_.peers.size());
      plan_.peers.push_back(peer.name());
    }
    plan_.facts.size.resize(seed.variable_count());
    plan_.facts.site.resize(seed.variable_count());
    for (const wire::SeedVariable& given : seed.variables()) {
      const Rank rank = given.rank();
      expect(
          rank < seed.variable_count() && given.site() <= rank && !plan_.variables.contains(rank),
          "a variable's rank or site is out of range");
      KnownVariable& known = plan_.variables[rank];
      known = {given.variable().name(), given.variable().agent(), domain_of(given.variable()),
               given.hidden(), given.variable().agent() == share_.agent};
      if (const auto peer = peers.find(known.agent); peer != peers.end()) known.peer = peer->second;
      plan_.knows_cut_variable = plan_.knows_cut_variable || given.cut();
      plan_.facts.size[rank] = given.cut() ? 1 : known.domain.size();
      plan_.facts.site[rank] = given.cut() ? kNowhere : given.site();
    }
  }

  std::vector<Rank> known_ranks(const google::protobuf::RepeatedField<std::uint32_t>& ranks) const {
    for (const Rank rank : ranks) plan_.variable(rank);
    expect(Scope::of(ranks).size() == static_cast<std::size_t>(ranks.size()),
           "a list names a variable twice");
    return {ranks.begin(), ranks.end()};
  }

  NodePlan read_node(const wire::SeedNode& node) {
    NodePlan planned{.rank = node.rank(),
                     .is_root = node.root(),
                     .tree_begin = node.tree_begin(),
                     .tree_end = node.tree_end(),
                     .neighbours = known_ranks(node.neighbours()),
                     .function_senders = known_ranks(node.function_senders()),
                     .cuts = known_ranks(node.cuts()),
                     .priced_limits = {node.priced_limits().begin(), node.priced_limits().end()}};
    expect(plan_.variable(planned.rank).is_local && std::ranges::is_sorted(planned.neighbours) &&
               !std::ranges::binary_search(planned.neighbours, planned.rank) &&
               planned.tree_begin <= planned.rank && planned.rank < planned.tree_end &&
               planned.tree_end <= plan_.facts.size.size() &&
               (plan_.nodes.empty() || plan_.nodes.back().rank < planned.rank),
           "a node is not this agent's, or is out of order");
    for (const wire::HeldFunction& function : node.functions()) {
      expect(function.limit() <= planned.priced_limits.size(), "a term is of no limit");
      planned.functions.push_back(read_function(function));
    }
    return planned;
  }

  HeldFunction read_function(const wire::HeldFunction& given) {
    if (given.equality()) return {equality_table(given)};
    HeldFunction held{.table = declared_table(given)};
    if (share_.problem.functions[given.index()].owner) held.private_index = given.index();
    if (given.limit() > 0) held.limit = given.limit() - 1;
    for (const wire::HeldFunction& term : given.unary_terms()) {
      const std::vector<Table> terms{held.table, declared_table(term)};
      expect(held.table.scope().includes(terms.back().scope()),
             "a unary term is outside its function");
      held.table = eliminate(terms, {}, workspace_);
    }
    return held;
  }

  std::vector<Dimension> dimensions_of(const wire::HeldFunction& given) const {
    std::vector<Dimension> dimensions;
    for (const Rank variable : known_ranks(given.scope())) {
      dimensions.push_back({variable, plan_.domain_size(variable)});
    }
    return dimensions;
  }

  Table equality_table(const wire::HeldFunction& given) const {
    const std::vector<Dimension> dimensions = dimensions_of(given);
    expect(dimensions.size() == 2 && dimensions[0].size == dimensions[1].size,
           "an equality does not join two variables of one domain");
    Table table = Table::allocate(dimensions, sizeof(std::uint16_t), workspace_.budget);
    for (std::uint64_t cell = 0; cell < table.cell_count(); ++cell) {
      const bool is_equal = cell % (dimensions[0].size + 1) == 0;
      table.cells<std::uint16_t>()[cell] = is_equal ? 0 : kInfinity<std::uint16_t>;
    }
    return table;
  }

  Table declared_table(const wire::HeldFunction& given) const {
    const Problem& problem = share_.problem;
    const std::vector<Dimension> dimensions = dimensions_of(given);
    expect(given.index() < problem.functions.size() &&
               problem.functions[given.index()].scope.size() == dimensions.size(),
           "a function is not one that this agent declared");
    const Function& function = problem.functions[given.index()];
    std::vector<AxisOrder> axes;
    for (std::size_t i = 0; i < dimensions.size(); ++i) {
      axes.push_back({function.scope[i], &plan_.variable(dimensions[i].variable).domain});
    }
    expect(
        (given.limit() > 0) == (function.term_of != nullptr) && given.decimals() <= kMostDecimals,
        "it takes a term for a function, or the reverse");
    const int decimals =
        function.is_term_of_rule()
            ? std::max<int>(given.decimals(), decimals_of_rules_.at(function.term_of->name))
            : plan_.decimals;
    std::vector<Cost> costs = reordered_costs(function, problem, axes);
    for (Cost& cost : costs) {
      if (cost == kForbidden) continue;
      cost = add_costs(rescale(cost, decimals - function.costs->decimals), 0);
      if (problem.objective == Objective::maximize && !function.term_of) cost = -cost;
    }
    return Table::from_costs(dimensions, costs, workspace_.budget);
  }

  const Share& share_;
  Workspace& workspace_;
  std::map<std::string_view, int> decimals_of_rules_;
  LocalPlan plan_;
};

}  // namespace

const KnownVariable& LocalPlan::variable(Rank rank) const {
  const auto found = variables.find(rank);
  expect(found != variables.end(), "it names a variable that this agent does not know");
  return found->second;
}

bool LocalPlan::hosts(Rank node) const {
  const auto found = variables.find(node);
  return found != variables.end() && found->second.is_local;
}

LocalPlan read_seed(const wire::Seed& seed, const Share& share, const AlgorithmTraits& algorithm,
                    Workspace& workspace) {
  return SeedReader(share, workspace).read(seed, algorithm);
}

}  // namespace asymdpop
