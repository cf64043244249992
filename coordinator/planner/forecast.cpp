#include "coordinator/planner/forecast.h"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "common/tree/schedule.h"

namespace asymdpop {
namespace {

// These rates are those of a two-core machine; docs/performance.md has the measurements.
constexpr double kSecondsPerVisitedByte = 1 / 3e10;
constexpr double kSecondsPerStoredByte = 1 / 2e9;
constexpr double kSecondsPerSentByte = 1 / 5e8;
constexpr double kSecondsPerRepeatedStep = 2e-5;
constexpr double kSecondsPerRepeatedMessage = 1e-4;

constexpr double kEnvelopeBytes = 15;
constexpr double kTableHeaderBytes = 14;
constexpr double kBytesPerNamedVariable = 2;
constexpr double kPadKeyBytes = 112;
constexpr double kPaddedCellBytes = 16;

// A forecast is charged for the tables that it handles, or for its operations on scopes if that is
// more, as it is where scopes are wide, many meet at one node, or they travel far.
constexpr std::uint64_t kEffortPerStep = 10;
constexpr std::uint64_t kOperationsPerEffort = 60;
constexpr std::uint64_t kOperationsPerTable = 20;
constexpr std::uint64_t kOperationsPerVariable = 6;
constexpr std::uint64_t kOperationsPerRelay = 32;

class Forecaster {
 public:
  Forecaster(const Placement& placement, const ForecastRequest& request, WorkBudget& budget,
             std::vector<NodeTraffic>* traffic)
      : placement_(placement),
        tree_(placement.tree),
        facts_(placement.facts),
        request_(request),
        budget_(budget),
        operations_{.most = budget.effort_left() * kOperationsPerEffort},
        traffic_(traffic),
        nodes_(tree_.size()) {
    forecast_.agents.resize(request.agent_count);
    if (traffic_ != nullptr) traffic_->assign(tree_.size(), {});
    count_passes();
  }

  std::optional<Forecast> run() && {
    const Strategy& strategy = request_.strategy;
    if (strategy.algorithm.function_path == FunctionPath::padded) {
      route_padded_tables();
    } else {
      route_functions();
    }
    table_effort_ += placement_.functions.size() + tree_.size();
    for (Rank node = tree_.size(); node-- > 0;) {
      const double most_cells = std::min(
          kHopelessCells, request_.most_seconds / kSecondsPerVisitedByte / request_.cell_bytes);
      std::optional<Schedule> schedule = strategy.algorithm.schedule(
          gather_tables(node), {facts_, strategy.kp, strategy.ke, operations_, most_cells});
      if (schedule) count_effort(*schedule);
      charge_budget();
      if (!schedule || budget_.is_spent()) return std::nullopt;
      count_steps(node, *schedule);
      count_message(node, *schedule);
      if (forecast_.seconds > request_.most_seconds) return std::nullopt;
    }
    // A table on its way is in the sender and the receiver at once.
    forecast_.host_table_bytes += 2 * most_transient_bytes_;
    return std::move(forecast_);
  }

 private:
  struct NodeState {
    Slots functions;  // These are positions in the placement.
    std::vector<Scope> sent;
    double own_bytes = 0;  // A node keeps its functions whole, and its padded tables.
    double local_input_bytes = 0;
    double padded_cells_sent = 0;
    double message_runs = 1;
    Scope message_variables;
  };

  double bytes_of(const Scope& scope) const { return facts_.cells(scope) * request_.cell_bytes; }
  Forecast::Agent& agent_of(Rank node) { return forecast_.agents[placement_.agent[node]]; }
  bool is_remote(Rank one, Rank other) const {
    return placement_.agent[one] != placement_.agent[other];
  }

  void count_effort(const Schedule& schedule) {
    table_effort_ += schedule.scopes.size() + kEffortPerStep * (schedule.steps.size() + 1);
    for (const Scope& scope : schedule.scopes) {
      operations_.done +=
          kOperationsPerTable + kOperationsPerVariable * (scope.size() + placement_.cuts.size());
    }
  }

  void charge_budget() {
    // Up to this many variables, scopes are united a word at a time, which saves a third.
    constexpr Rank kMostInOneWord = 64;
    const std::uint64_t for_tables =
        tree_.size() <= kMostInOneWord ? table_effort_ * 2 / 3 : table_effort_;
    const std::uint64_t effort = std::max(for_tables, operations_.done / kOperationsPerEffort);
    budget_.spend(effort - std::exchange(effort_charged_, effort),
                  table_effort_ - std::exchange(table_effort_charged_, table_effort_));
  }

  // A cut variable changes once for each value of itself and the slower ones in its tree.
  void count_passes() {
    std::map<Rank, double> passes_by_root;
    for (std::size_t index = 0; index < placement_.cuts.size(); ++index) {
      const Rank cut = placement_.cuts[index];
      double& passes = passes_by_root.try_emplace(tree_.root[cut], 1).first->second;
      passes *= placement_.cut_sizes[index];
      runs_by_cut_.emplace_back(cut, passes + 1);
      forecast_.passes = std::max(forecast_.passes, passes + 1);
    }
  }

  // Returns how often a table on `scope` is computed or sent.
  double runs_of(const Scope& scope) const {
    double runs = 1;
    for (const auto& [cut, of_cut] : runs_by_cut_) {
      if (scope.contains(cut)) runs = std::max(runs, of_cut);
    }
    return runs;
  }

  double whole_cells(const Scope& scope) const {
    double cells = facts_.cells(scope);
    for (std::size_t index = 0; index < placement_.cuts.size(); ++index) {
      if (scope.contains(placement_.cuts[index])) cells *= placement_.cut_sizes[index];
    }
    return cells;
  }

  void count_sent(Rank sender, double bytes) {
    forecast_.bytes += bytes;
    forecast_.seconds += bytes * kSecondsPerSentByte;
    agent_of(sender).bytes_sent += bytes;
  }

  static double header_bytes(const Scope& scope) {
    return kTableHeaderBytes + kBytesPerNamedVariable * static_cast<double>(scope.size());
  }

  void route_functions() {
    std::set<std::pair<Rank, Rank>> handovers;
    for (Slot index = 0; index < placement_.functions.size(); ++index) {
      const auto& [scope, holder, user] = placement_.functions[index];
      const double cells = whole_cells(scope);
      nodes_[user].functions.push_back(index);
      nodes_[holder].own_bytes += cells * request_.cell_bytes;
      if (!is_remote(holder, user)) continue;
      nodes_[user].own_bytes += cells * request_.cell_bytes;
      count_sent(holder, header_bytes(scope) + cells * request_.cell_bytes);
      if (handovers.emplace(holder, user).second) {
        ++forecast_.messages;
        count_sent(holder, kEnvelopeBytes);
      }
      if (traffic_ != nullptr) (*traffic_)[user].most_message_cells += cells;
    }
  }

  // Padded tables go from their holders to their opener, and those of one scope merge on the way.
  void route_padded_tables() {
    const std::vector<Placement::Function>& functions = placement_.functions;
    std::vector<Slot> by_scope(functions.size());
    std::iota(by_scope.begin(), by_scope.end(), 0);
    const auto key = [&](Slot index) {
      return std::tie(tree_.root[functions[index].holder], functions[index].scope);
    };
    std::ranges::sort(by_scope, {}, key);
    constexpr Slot kNone = std::numeric_limits<Slot>::max();
    std::vector<Slot> last_relayed(tree_.size(), kNone);
    Slot first_of_scope = kNone;
    for (const Slot index : by_scope) {
      if (operations_.is_over()) return;
      const auto& [scope, holder, user] = functions[index];
      const Rank opener = facts_.deepest_site(scope, tree_.root[holder]);
      const double cells = facts_.cells(scope);
      if (first_of_scope == kNone || key(first_of_scope) != key(index)) {
        first_of_scope = index;
        nodes_[opener].functions.push_back(index);
      }
      nodes_[holder].own_bytes += whole_cells(scope) * request_.cell_bytes;
      nodes_[opener].own_bytes += 3 * cells * kPaddedCellBytes;
      const double runs = runs_of(scope);
      for (Rank node = holder; node != opener; node = tree_.parent[node]) {
        operations_.done += kOperationsPerRelay;
        NodeState& relay = nodes_[node];
        double bytes = kPadKeyBytes;
        relay.own_bytes += 2 * cells * kPaddedCellBytes;
        if (std::exchange(last_relayed[node], first_of_scope) != first_of_scope) {
          bytes += header_bytes(scope) + cells * kPaddedCellBytes;
          relay.padded_cells_sent += cells;
          relay.message_runs = std::max(relay.message_runs, runs);
          relay.message_variables.unite(scope);
        }
        if (is_remote(node, tree_.parent[node])) count_sent(node, runs * bytes);
      }
    }
  }

  NodeTables gather_tables(Rank node) {
    NodeTables tables{.node = node};
    for (Rank child = node + 1; child < tree_.end[node]; child = tree_.end[child]) {
      std::vector<Scope> sent = std::move(nodes_[child].sent);
      tables.branches.push_back({child, static_cast<Slot>(sent.size())});
      if (tables.scopes.empty()) {
        tables.scopes = std::move(sent);
      } else {
        tables.scopes.insert(tables.scopes.end(), sent.begin(), sent.end());
      }
    }
    for (const Slot index : nodes_[node].functions) {
      tables.scopes.push_back(placement_.functions[index].scope);
    }
    return tables;
  }

  double note_table(Rank node, const Scope& scope) {
    const double cells = facts_.cells(scope);
    if (Forecast::Agent& agent = agent_of(node); cells > agent.largest_table_cells) {
      agent.largest_table_cells = cells;
      agent.largest_table = scope;
      forecast_.max_table_cells = std::max(forecast_.max_table_cells, cells);
    }
    if (scope.size() > forecast_.max_table_dims) {
      forecast_.max_table_dims = std::max(forecast_.max_table_dims, facts_.dimensions(scope));
    }
    return cells * request_.cell_bytes;
  }

  void count_steps(Rank node, const Schedule& schedule) {
    // In a later pass, a node may hold any of its tables before the first step, so with cut
    // variables none counts as freed.
    const bool frees_inputs = placement_.cuts.empty();
    double live = nodes_[node].own_bytes;
    double kept = live;
    for (Slot slot = 0; slot < schedule.scopes.size() - schedule.steps.size(); ++slot) {
      live += note_table(node, schedule.scopes[slot]);
    }
    double peak = live;
    agent_of(node).all_table_bytes += live;
    for (const Step& step : schedule.steps) {
      const Scope& result = schedule.scopes[step.result];
      const double result_bytes = note_table(node, result);
      const double runs = runs_of(result);
      const double cells = runs * facts_.cells(result) * facts_.cells(step.batch);
      forecast_.cells_visited += cells;
      agent_of(node).cells_visited += cells;
      forecast_.seconds += cells * request_.cell_bytes * kSecondsPerVisitedByte +
                           runs * result_bytes * kSecondsPerStoredByte +
                           (runs - 1) * kSecondsPerRepeatedStep;
      live += result_bytes;
      agent_of(node).all_table_bytes += result_bytes;
      peak = std::max(peak, live);
      for (const Slot input : step.inputs) {
        const double bytes = bytes_of(schedule.scopes[input]);
        if (is_kept(schedule, step, input, facts_)) {
          kept += bytes;
        } else if (frees_inputs) {
          live -= bytes;
        }
      }
    }
    agent_of(node).peak_table_bytes += peak - nodes_[node].local_input_bytes;
    forecast_.host_table_bytes += kept;
    most_transient_bytes_ = std::max(most_transient_bytes_, peak - kept);
  }

  void count_message(Rank node, Schedule& schedule) {
    const Rank parent = tree_.parent[node];
    if (parent == kNowhere) return;
    NodeState& state = nodes_[node];
    double cells = 0;
    double bytes = 0;
    // The parent goes on filling the list of its first child.
    const std::size_t room_for_parent =
        node == parent + 1 ? 2 * nodes_[parent].functions.size() : 0;
    state.sent.reserve(schedule.sent.size() + room_for_parent);
    for (const Slot slot : schedule.sent) {
      const Scope& scope = state.sent.emplace_back(std::move(schedule.scopes[slot]));
      const double runs = runs_of(scope);
      const double table_cells = facts_.cells(scope);
      cells += table_cells;
      bytes += runs * (header_bytes(scope) + table_cells * request_.cell_bytes);
      state.message_runs = std::max(state.message_runs, runs);
      if (traffic_ != nullptr) state.message_variables.unite(scope);
    }
    if (traffic_ != nullptr) {
      NodeTraffic& incoming = (*traffic_)[parent];
      incoming.variables.unite(state.message_variables);
      incoming.most_message_cells += cells + state.padded_cells_sent;
    }
    if (!is_remote(node, parent)) {
      nodes_[parent].local_input_bytes += cells * request_.cell_bytes;
      return;
    }
    // Each pass has a table message, and either a CONDITION or the VALUE.
    forecast_.messages += 2 * state.message_runs;
    forecast_.seconds += 2 * (state.message_runs - 1) * kSecondsPerRepeatedMessage;
    count_sent(node, bytes + state.message_runs * kEnvelopeBytes);
    const auto assigned = static_cast<double>(state.message_variables.size() + 2);
    count_sent(parent, state.message_runs * kEnvelopeBytes + assigned * kBytesPerNamedVariable);
  }

  const Placement& placement_;
  const PseudoTree& tree_;
  const VariableFacts& facts_;
  const ForecastRequest& request_;
  WorkBudget& budget_;
  OperationCount operations_;
  std::uint64_t table_effort_ = 0;
  std::uint64_t table_effort_charged_ = 0;
  std::uint64_t effort_charged_ = 0;
  std::vector<NodeTraffic>* traffic_;
  std::vector<NodeState> nodes_;
  std::vector<std::pair<Rank, double>> runs_by_cut_;
  double most_transient_bytes_ = 0;
  Forecast forecast_;
};

}  // namespace

std::optional<Forecast> forecast(const Placement& placement, const ForecastRequest& request,
                                 WorkBudget& budget, std::vector<NodeTraffic>* traffic) {
  return Forecaster(placement, request, budget, traffic).run();
}

}  // namespace asymdpop
