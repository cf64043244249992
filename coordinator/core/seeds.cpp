#include "coordinator/core/seeds.h"

#include <algorithm>
#include <map>
#include <set>

#include "common/problem/declaration.h"
#include "coordinator/core/shared_copies.h"

namespace asymdpop {
namespace {

class SeedWriter {
 public:
  SeedWriter(const Plan& plan, std::span<const Contact> contacts)
      : plan_(plan),
        placement_(plan.placement),
        tree_(plan.placement.tree),
        contacts_(contacts),
        seeds_(contacts.size()),
        known_(contacts.size()),
        peers_(contacts.size()) {}

  std::vector<wire::Seed> write() && {
    for (Rank node = 0; node < tree_.size(); ++node) add_node(node);
    for (const Rank cut : placement_.cuts) nodes_[tree_.root[cut]]->add_cuts(cut);
    for (std::size_t index = 0; index < placement_.functions.size(); ++index) add_function(index);
    for (const CopyPair& pair : copies_to_compare(plan_.structure)) {
      ask_for_digest(*pair.first, pair.other->agent);
      ask_for_digest(*pair.other, pair.first->agent);
    }
    for (AgentIndex agent = 0; agent < seeds_.size(); ++agent) complete(agent);
    return std::move(seeds_);
  }

 private:
  void introduce(Rank variable, Rank to_node) {
    known_[placement_.agent[to_node]].insert(variable);
  }

  void link(Rank node, Rank other) {
    const AgentIndex agent = placement_.agent[node];
    if (agent != placement_.agent[other]) peers_[agent].insert(placement_.agent[other]);
  }

  void add_node(Rank node) {
    wire::Seed& seed = seeds_[placement_.agent[node]];
    wire::SeedNode& written = *nodes_.emplace_back(seed.add_nodes());
    const Rank root = tree_.root[node];
    written.set_rank(node);
    written.set_root(node == root);
    written.set_tree_begin(root);
    written.set_tree_end(tree_.end[root]);

    const Reach reach = plan_.algorithm().reach;
    for (const VariableIndex variable : plan_.graph[tree_.variable[node]]) {
      const Rank neighbour = tree_.rank[variable];
      written.add_neighbours(neighbour);
      introduce(neighbour, node);
      const bool is_tree_edge = tree_.parent[node] == neighbour || tree_.parent[neighbour] == node;
      if (is_tree_edge || reach == Reach::neighbours) link(node, neighbour);
    }
    std::ranges::sort(*written.mutable_neighbours());
    const bool knows_whole_tree = plan_.algorithm().names_whole_tree || reach == Reach::whole_tree;
    for (Rank other = root; knows_whole_tree && other < tree_.end[root]; ++other) {
      introduce(other, node);
      if (reach == Reach::whole_tree) link(node, other);
    }

    for (const Rank variable : plan_.traffic[node].variables) introduce(variable, node);
    for (const Rank partner : plan_.traffic[node].partners) {
      introduce(partner, node);
      link(node, partner);
    }
    // Its value comes down from where it is chosen.
    const Rank chooser = placement_.facts.is_cut(node) ? root : placement_.facts.site[node];
    for (Rank on_the_way = node; on_the_way != tree_.parent[chooser];
         on_the_way = tree_.parent[on_the_way]) {
      introduce(node, on_the_way);
    }
    const double cells =
        plan_.algorithm().has_forecast ? plan_.traffic[node].most_message_cells : 0x1p62;
    seed.set_most_message_cells(
        std::max<std::uint64_t>(seed.most_message_cells(), static_cast<std::uint64_t>(cells)));
  }

  void add_function(std::size_t index) {
    const Structure::Function& function = plan_.structure.functions[index];
    const auto& [scope, holder, user] = placement_.functions[index];
    const Structure::Declarer& declarer = *function.declarer(placement_.agent[holder]);
    wire::HeldFunction& held = *nodes_[holder]->add_functions();
    held.set_index(declarer.index);
    held.set_equality(function.equality);
    if (function.limit) number_term(*function.limit, tree_.root[holder], held);
    for (const VariableIndex variable :
         declarer.own_scope.empty() ? function.scope : declarer.own_scope) {
      held.add_scope(tree_.rank[variable]);
    }
    for (const Structure::UnaryTerm& term : function.unary_terms) {
      wire::HeldFunction& written = *held.add_unary_terms();
      written.set_index(term.index);
      written.add_scope(tree_.rank[term.variable]);
    }
    if (plan_.algorithm().function_path == FunctionPath::padded) {
      const Rank opener = placement_.facts.deepest_site(scope, tree_.root[holder]);
      held.set_opener_key(contacts_[placement_.agent[opener]].sealing_key);
    }
    if (user != holder && std::ranges::count(nodes_[user]->function_senders(), holder) == 0) {
      nodes_[user]->add_function_senders(holder);
    }
    if (!plan_.algorithm().has_foreseeable_exposure || plan_.exposure.exposed_to[index].empty()) {
      return;
    }
    wire::Exposure& exposure = *seeds_[declarer.agent].add_exposures();
    exposure.set_function(declarer.index);
    for (const AgentIndex reader : plan_.exposure.exposed_to[index]) {
      exposure.add_agents(plan_.structure.agents[reader]);
    }
  }

  // Each tree numbers its own limits.
  void number_term(std::uint32_t limit, Rank root, wire::HeldFunction& held) {
    const Structure::Limit& whole = plan_.structure.limits[limit];
    std::uint32_t& number = limit_numbers_[limit];
    if (number == 0) {
      for (Rank node = root; node < tree_.end[root]; ++node)
        nodes_[node]->add_priced_limits(whole.is_priced);
      number = nodes_[root]->priced_limits_size();
    }
    held.set_limit(number);
    held.set_decimals(whole.decimals);
  }

  void ask_for_digest(const Structure::Declarer& copy, AgentIndex other) {
    wire::Comparison& comparison = *seeds_[copy.agent].add_comparisons();
    comparison.set_function(copy.index);
    comparison.set_other_key(contacts_[other].sealing_key);
  }

  void complete(AgentIndex agent) {
    wire::Seed& seed = seeds_[agent];
    write_settings(plan_, agent, seed);
    for (const AgentIndex peer : peers_[agent]) *seed.add_peers() = contacts_[peer].peer;
    for (const Rank rank : known_[agent]) write_variable(plan_, rank, *seed.add_variables());
  }

  const Plan& plan_;
  const Placement& placement_;
  const PseudoTree& tree_;
  std::span<const Contact> contacts_;
  std::vector<wire::Seed> seeds_;
  std::vector<wire::SeedNode*> nodes_;  // There is one for each rank.
  std::vector<std::set<Rank>> known_;   // This and the next have an entry for each agent.
  std::vector<std::set<AgentIndex>> peers_;
  std::map<std::uint32_t, std::uint32_t> limit_numbers_;
};

}  // namespace

std::vector<wire::Seed> make_seeds(const Plan& plan, std::span<const Contact> contacts) {
  return SeedWriter(plan, contacts).write();
}

void write_settings(const Plan& plan, AgentIndex agent, wire::Seed& seed) {
  seed.set_algorithm(std::string(plan.algorithm().name));
  seed.set_kp(plan.strategy.kp);
  seed.set_ke(plan.strategy.ke);
  seed.set_sealed(plan.algorithm().privacy == Privacy::sealed);
  seed.set_secure(plan.algorithm().privacy == Privacy::secure);
  seed.set_pruned(plan.algorithm().prunes);
  seed.set_decimals(plan.structure.decimals);
  seed.set_variable_count(plan.placement.tree.size());
  seed.set_table_budget(plan.memory[agent].table_budget);
}

void write_variable(const Plan& plan, Rank rank, wire::SeedVariable& written) {
  const Structure::Variable& variable =
      plan.structure.variables[plan.placement.tree.variable[rank]];
  written.set_rank(rank);
  *written.mutable_variable() =
      to_wire(variable.name, plan.structure.agents[variable.agent], *variable.domain);
  written.set_cut(plan.placement.facts.is_cut(rank));
  written.set_site(written.cut() ? 0 : plan.placement.facts.site[rank]);
  written.set_hidden(variable.hidden);
}

}  // namespace asymdpop
