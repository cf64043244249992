#include "coordinator/planner/orders.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

namespace asymdpop {
namespace {

// Appends the variables that `start` reaches, and are not yet marked with `mark`.
void breadth_first(const Graph& graph, VariableIndex start, const std::vector<double>& tie_break,
                   std::vector<int>& marks, int mark, Order& order) {
  std::size_t next = order.size();
  order.push_back(start);
  marks[start] = mark;
  for (; next < order.size(); ++next) {
    const auto first_new = static_cast<std::ptrdiff_t>(order.size());
    for (const VariableIndex neighbour : graph[order[next]]) {
      if (std::exchange(marks[neighbour], mark) != mark) order.push_back(neighbour);
    }
    std::ranges::sort(order.begin() + first_new, order.end(), {}, [&](VariableIndex variable) {
      return std::pair(graph[variable].size(), tie_break[variable]);
    });
  }
}

std::vector<double> random_keys(std::size_t count, Random& random) {
  std::vector<double> keys(count);
  for (double& key : keys) key = random.fraction();
  return keys;
}

class MinFill {
 public:
  MinFill(const Graph& graph, Random& random, WorkBudget& budget)
      : tie_break_(random_keys(graph.size(), random)), keys_(graph.size()), budget_(budget) {
    for (const std::vector<VariableIndex>& around : graph) neighbours_.push_back(Scope::of(around));
    for (VariableIndex variable = 0; variable < graph.size(); ++variable) enqueue(variable);
  }

  Order eliminate_all() && {
    Order order;
    while (!queue_.empty()) {
      const VariableIndex next = std::get<VariableIndex>(queue_.extract(queue_.begin()).value());
      order.push_back(next);
      const Scope clique = std::move(neighbours_[next]);
      budget_.spend(pairs_ / kPairsPerEffort);
      pairs_ %= kPairsPerEffort;
      if (clique.size() > kWidestUseful || budget_.is_spent()) continue;
      for (const VariableIndex other : clique) {
        budget_.spend(neighbours_[other].size() / kUpdatesPerEffort, /*nominal_effort=*/0);
        neighbours_[other].unite(clique);
        neighbours_[other].erase(other);
        neighbours_[other].erase(next);
      }
      for (const VariableIndex other : clique) {
        if (queue_.erase(keys_[other]) > 0) enqueue(other);
      }
    }
    return order;
  }

 private:
  // No table has more variables than this, so beyond it the order no longer matters.
  static constexpr std::size_t kWidestUseful = 48;
  static constexpr std::uint64_t kPairsPerEffort = 10;
  static constexpr std::uint64_t kUpdatesPerEffort = 20;

  using Key = std::tuple<std::size_t, double, VariableIndex>;

  void enqueue(VariableIndex variable) {
    const Scope& around = neighbours_[variable];
    std::size_t fill = around.size() * around.size();
    if (around.size() <= kWidestUseful) {
      pairs_ += fill;
      for (const VariableIndex one : around) {
        fill -= 1 + std::ranges::count_if(around, [&](VariableIndex other) {
                  return neighbours_[one].contains(other);
                });
      }
    }
    queue_.insert(keys_[variable] = {fill, tie_break_[variable], variable});
  }

  std::vector<double> tie_break_;
  std::vector<Scope> neighbours_;
  std::vector<Key> keys_;
  std::set<Key> queue_;
  WorkBudget& budget_;
  std::uint64_t pairs_ = 0;  // These have been looked at, but not yet charged for.
};

}  // namespace

Order declared_order(const Graph& graph) {
  Order order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

Order degree_order(const Graph& graph) {
  Order order = declared_order(graph);
  std::ranges::stable_sort(order, std::greater(),
                           [&graph](VariableIndex variable) { return graph[variable].size(); });
  return order;
}

Order sweep_order(const Graph& graph, Random& random) {
  constexpr int kExplored = 1;
  constexpr int kOrdered = 2;
  const std::vector<double> tie_break = random_keys(graph.size(), random);
  Order starts = declared_order(graph);
  random.shuffle(starts);
  std::vector<int> marks(graph.size());
  Order order;
  for (const VariableIndex start : starts) {
    if (marks[start] == kOrdered) continue;
    Order component;
    breadth_first(graph, start, tie_break, marks, kExplored, component);
    breadth_first(graph, component.back(), tie_break, marks, kOrdered, order);
  }
  return order;
}

Order min_fill_order(const Graph& graph, Random& random, WorkBudget& budget) {
  Order order = MinFill(graph, random, budget).eliminate_all();
  std::ranges::reverse(order);
  return order;
}

}  // namespace asymdpop
