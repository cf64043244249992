#include "coordinator/planner/pruning/search_order.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>
#include <set>
#include <utility>

#include "common/tree/mini_buckets.h"
#include "coordinator/planner/orders.h"
#include "coordinator/planner/pruning/contexts.h"

namespace asymdpop {
namespace {

// Takes the variable with the largest key, again and again. After each, `update` is given it and a
// function that raises the key of another variable.
template <typename Key, typename Update>
Order greedy_order(std::vector<Key> keys, Update update) {
  std::priority_queue<std::pair<Key, VariableIndex>> queue;
  for (VariableIndex variable = 0; variable < keys.size(); ++variable) {
    queue.emplace(keys[variable], variable);
  }
  std::vector<bool> is_taken(keys.size());
  Order order;
  while (order.size() < keys.size()) {
    const VariableIndex next = queue.top().second;
    queue.pop();
    if (is_taken[next]) continue;
    is_taken[next] = true;
    order.push_back(next);
    update(next, [&](VariableIndex other, std::size_t part, double amount) {
      if (is_taken[other]) return;
      keys[other][part] += amount;
      queue.emplace(keys[other], other);
    });
  }
  return order;
}

// Many orders have the same tables as `order`. This finds the one that meets the most functions
// soonest, by a maximum cardinality search (Tarjan and Yannakakis, 1984) of the graph of its
// tables.
Order densest_first(const Graph& graph, const Order& order, VariableIndex first) {
  const std::optional<Contexts> contexts = contexts_of(graph, order);
  if (!contexts) return order;
  Graph filled(graph.size());
  for (Turn turn = 0; turn < order.size(); ++turn) {
    for (const Turn above : (*contexts)[turn]) {
      filled[order[turn]].push_back(order[above]);
      filled[order[above]].push_back(order[turn]);
    }
  }
  std::vector<std::array<double, 3>> keys;
  for (const std::vector<VariableIndex>& around : graph) {
    keys.push_back({0, keys.size() == first ? 0.5 : 0, static_cast<double>(around.size())});
  }
  return greedy_order(std::move(keys), [&](VariableIndex taken, auto raise_key) {
    for (const VariableIndex other : filled[taken]) raise_key(other, 0, 1);
    for (const VariableIndex other : graph[taken]) raise_key(other, 1, 1);
  });
}

// Returns each scope of several variables once.
std::vector<Scope> distinct_scopes(const Structure& structure) {
  std::set<Scope> scopes;
  for (const Structure::Function& function : structure.functions) {
    if (function.scope.size() > 1) scopes.insert(Scope::of(function.scope));
  }
  return {scopes.begin(), scopes.end()};
}

// Each division of a bucket loosens the bound, and for more candidates where the context is large.
// On random graphs this foretells the work of the search better than the size of full tables does.
double looseness_of(const Order& order, const Structure& structure, const Graph& graph,
                    const std::vector<Scope>& scopes, WorkBudget& budget) {
  constexpr double kTypicalCap = 1e6;
  constexpr std::uint64_t kEffortPerTable = 8;
  const std::optional<Contexts> contexts = contexts_of(graph, order);
  budget.spend(kEffortPerTable * (scopes.size() + order.size()));
  if (!contexts) return kUnbounded;
  VariableFacts facts;
  for (const VariableIndex variable : order) {
    facts.size.push_back(structure.variables[variable].domain->size());
  }
  const std::vector<Turn> turns = turns_of(order);
  std::vector<std::vector<Scope>> buckets(order.size());
  for (const Scope& scope : scopes) {
    Scope by_turn;
    for (const VariableIndex variable : scope) by_turn.insert(turns[variable]);
    buckets[by_turn.deepest()].push_back(std::move(by_turn));
  }
  double splits = 0;
  double cells = 0;
  for (Turn turn = order.size(); turn-- > 0;) {
    double log_of_context = 0;
    for (const Turn above : (*contexts)[turn]) log_of_context += std::log(facts.size[above]);
    std::vector<MiniBucket> parts = split_bucket(buckets[turn], facts, kTypicalCap);
    budget.spend(buckets[turn].size() * parts.size() + 2 * (*contexts)[turn].size());
    if (parts.size() > 1) splits += static_cast<double>(parts.size() - 1) * log_of_context;
    for (MiniBucket& part : parts) {
      cells += facts.cells(part.scope);
      part.scope.erase(turn);
      if (!part.scope.empty()) buckets[part.scope.deepest()].push_back(std::move(part.scope));
    }
  }
  return splits + std::log1p(cells);
}

}  // namespace

Order order_for_search(const Structure& structure, const Graph& graph, Random& random,
                       WorkBudget& budget) {
  constexpr int kMostRounds = 6;
  constexpr double kSecondsPerVariable = 1.5e-4;
  const std::vector<Scope> scopes = distinct_scopes(structure);
  Order best;
  double best_score = kUnbounded;
  const auto consider = [&](const Order& wanted) {
    Order order = spread_over_sites(structure, wanted);
    const double score = looseness_of(order, structure, graph, scopes, budget);
    if (best.empty() || score < best_score) {
      best = std::move(order);
      best_score = score;
    }
  };
  const Order by_degree = degree_order(graph);
  consider(declared_order(graph));
  consider(sweep_order(graph, random));
  for (int round = 0; round < kMostRounds && !budget.should_stop(); ++round) {
    const Order min_fill = min_fill_order(graph, random, budget);
    consider(densest_first(graph, min_fill, by_degree.front()));
    consider(densest_first(graph, min_fill, by_degree[random.below(1 + graph.size() / 4)]));
    consider(most_tied_first(graph, std::vector<double>(graph.size()), random));
    if (round == 0) consider(min_fill);
    if (budget.seconds_spent() > kSecondsPerVariable * static_cast<double>(graph.size())) break;
  }
  return best;
}

Order most_tied_first(const Graph& graph, std::span<const double> weights, Random& random) {
  constexpr double kMostNoise = 3;
  std::vector<std::array<double, 2>> keys;
  for (const std::vector<VariableIndex>& around : graph) {
    const double degree = static_cast<double>(around.size()) + kMostNoise * random.fraction();
    keys.push_back({0, (1 + weights[keys.size()]) * degree});
  }
  return greedy_order(std::move(keys), [&](VariableIndex taken, auto raise_key) {
    for (const VariableIndex other : graph[taken]) raise_key(other, 0, 1 + weights[other]);
  });
}

Order spread_over_sites(const Structure& structure, const Order& wanted) {
  const std::vector<Turn> turns = turns_of(wanted);
  // These say, by turn, what each node's functions name, and which nodes name each variable.
  std::vector<Scope> named(wanted.size());
  std::vector<std::vector<Turn>> namers(wanted.size());
  for (Turn turn = 0; turn < wanted.size(); ++turn) named[turn].insert(turn);
  for (const Structure::Function& function : structure.functions) {
    Scope& of_holder = named[turns[holder_of(function, structure, turns)]];
    for (const VariableIndex variable : function.scope) of_holder.insert(turns[variable]);
  }
  for (Turn node = 0; node < wanted.size(); ++node) {
    for (const Turn turn : named[node]) namers[turn].push_back(node);
  }

  std::vector<bool> is_placed(wanted.size());
  Order order;
  for (Turn due = 0; due < wanted.size(); ++due) {
    if (is_placed[due]) continue;
    // The node that places the next variable brings along all that it names, ahead of their turns.
    const auto disorder = [&](Turn node) {
      double sum = 0;
      double place = due;
      for (const Turn turn : named[node]) {
        if (!is_placed[turn]) sum += std::pow(turn - place++, 2);
      }
      return sum;
    };
    for (const Turn turn : named[std::ranges::min(namers[due], {}, disorder)]) {
      if (!is_placed[turn]) order.push_back(wanted[turn]);
      is_placed[turn] = true;
    }
  }
  return order;
}

}  // namespace asymdpop
