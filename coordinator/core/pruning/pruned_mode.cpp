#include "coordinator/core/pruning/pruned_mode.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "common/problem/standing.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/pruning/records.h"
#include "coordinator/core/pruning/restarts.h"
#include "coordinator/core/pruning/steering.h"
#include "coordinator/core/pruning/work_shares.h"

namespace asymdpop {
namespace {

void add_buckets(const Plan& plan, std::vector<wire::Seed>& seeds) {
  std::vector<wire::SeedNode*> nodes(plan.placement.tree.size());
  for (wire::Seed& seed : seeds) {
    for (wire::SeedNode& node : *seed.mutable_nodes()) nodes[node.rank()] = &node;
  }
  const BucketTree& tree = *plan.buckets;
  for (auto variable = tree.preorder.rbegin(); variable != tree.preorder.rend(); ++variable) {
    const BucketTree::Bucket& bucket = tree.buckets[*variable];
    wire::SeedBucket& written = *nodes[plan.placement.facts.site[*variable]]->add_buckets();
    written.set_variable(*variable);
    written.mutable_context()->Add(bucket.context.begin(), bucket.context.end());
    for (const Rank rank : bucket.children) {
      const BucketTree::Bucket& below = tree.buckets[rank];
      wire::SeedBucket::Child& child = *written.add_children();
      child.set_variable(rank);
      child.mutable_context()->Add(below.context.begin(), below.context.end());
      child.set_size(below.size);
    }
  }
}

// Tells a root which of its tree's variables are tied to which.
wire::Task::Walk map_of(const Plan& plan, Rank root) {
  const BucketTree& tree = *plan.buckets;
  const auto ranks = std::span(tree.preorder).subspan(root, plan.placement.tree.end[root] - root);
  std::vector<std::uint32_t> places(ranks.size());
  for (std::uint32_t place = 0; place < ranks.size(); ++place) places[ranks[place] - root] = place;
  std::vector<std::set<std::uint32_t>> neighbours(ranks.size());
  for (const Rank rank : ranks) {
    for (const Scope& function : tree.buckets[rank].functions) {
      for (const Rank one : function) {
        for (const Rank other : function)
          neighbours[places[one - root]].insert(places[other - root]);
      }
    }
  }
  wire::Task::Walk walk;
  for (std::uint32_t place = 0; place < ranks.size(); ++place) {
    neighbours[place].erase(place);
    wire::Task::Walk::Place& written = *walk.add_places();
    written.set_values(plan.placement.facts.size[ranks[place]]);
    written.mutable_neighbours()->Add(neighbours[place].begin(), neighbours[place].end());
  }
  return walk;
}

class PrunedMode : public RunMode {
 public:
  PrunedMode(Plan plan, const wire::Settings& settings, Replan replan)
      : RunMode(std::move(plan)),
        settings_(settings),
        replan_(std::move(replan)),
        records_(plan_),
        restarts_(plan_),
        shares_(settings.eager()) {}

  std::vector<wire::Seed> make_seeds(std::span<const Contact> contacts) override {
    const SearchSizes sizes = search_sizes(plan_, settings_);
    has_room_to_walk_ = sizes.has_room_to_spare;
    using enum Steering::Smoothing;
    // Only smoothing puts a price on a limit.
    const auto smoothing = settings_.eager()
                               ? at_once_and_always
                               : (plan_.structure.limits.empty() ? once_slow : at_once);
    trees_.clear();
    is_halting_ = false;
    for (Rank root = 0; root < plan_.placement.tree.size(); root = plan_.placement.tree.end[root]) {
      trees_.emplace(root, Tree{Steering(Caps(plan_, settings_, root), sizes, smoothing)});
    }
    std::vector<wire::Seed> seeds = RunMode::make_seeds(contacts);
    add_buckets(plan_, seeds);
    return seeds;
  }

  Tasks take_finding(AgentIndex agent, const wire::Finding& finding) override {
    const Rank root = finding.root();
    const auto found = trees_.find(root);
    expect(found != trees_.end() && plan_.placement.agent[root] == agent &&
               found->second.awaited != Awaited::nothing,
           "it reports on a tree that is not its own, or out of turn");
    expect(finding.cell_bytes() <= sizeof(Cost), "it has wider cells than there are");
    plan_.cell_bytes = std::max(plan_.cell_bytes, finding.cell_bytes());
    Tree& tree = found->second;
    const Awaited awaited = std::exchange(tree.awaited, Awaited::nothing);
    if (awaited != Awaited::readiness) take_result(finding, awaited, tree);
    if (is_halting_) return {};
    if (is_close_enough()) return halt();
    if (records_.is_solved(plan_, root)) return {};

    wire::Task task;
    tree.awaited = Awaited::steered_task;
    if (awaited == Awaited::readiness) {
      task = tree.steering.first_task();
    } else if (const auto values = records_.unpriced_values(plan_, root)) {
      tree.awaited = Awaited::price;
      task.mutable_price()->mutable_values()->Add(values->begin(), values->end());
    } else if (tree.steering.is_out_of_patience(bracket_of(root))) {
      return halt();
    } else if (const double work = work_for_walk(root, tree); work > 0) {
      tree.awaited = Awaited::walk;
      *task.mutable_walk() = walk_for(root, tree, work);
    } else {
      task = tree.steering.next_task(bracket_of(root));
    }
    task.set_root(root);
    return {{agent, std::move(task)}};
  }

  void check_report(AgentIndex agent, const wire::Report& report) const override {
    expect(is_halting_ && report.decisions().empty(), "it reports before it is halted");
    const Placement& placement = plan_.placement;
    for (const wire::DeadEnds& dead_ends : report.dead_ends()) {
      expect(dead_ends.variable() < placement.tree.size() &&
                 placement.agent[placement.facts.site[dead_ends.variable()]] == agent,
             "it reports on another agent's bucket");
    }
  }

  std::optional<wire::Outcome> combine_reports(Reports reports) override {
    if (!is_close_enough()) {
      const std::uint32_t cell_bytes = plan_.cell_bytes;
      plan_ = replan_(restarts_.next_failures(plan_, reports, records_.cost() != kForbidden));
      plan_.cell_bytes = cell_bytes;
      return std::nullopt;
    }
    if (records_.bound() == records_.cost() || records_.bound() == kForbidden) {
      return answer_of(plan_.structure, *records_.bound(), records_.values());
    }
    wire::Outcome outcome;
    outcome.set_status(wire::WITHIN_GAP);
    return outcome;
  }

  // Wider cells mean smaller tables and batches, which helps for as long as there are smaller ones.
  std::optional<std::uint32_t> wider_cells() const override {
    constexpr std::uint32_t kWidestToAssume = 32;
    return plan_.cell_bytes < kWidestToAssume ? std::optional(2 * plan_.cell_bytes) : std::nullopt;
  }

  bool adapt_to(std::uint32_t cell_bytes) override {
    plan_.cell_bytes = cell_bytes;
    return true;
  }

  std::optional<Trial::Terms> trial_terms() const override {
    return asymdpop::trial_terms(plan_, settings_);
  }

  // A call that did not ask for pruning gets the status that it would have had without.
  std::optional<Error> refusal_at_timeout() const override {
    const bool was_asked_for = settings_.force() || settings_.prune() != wire::Settings::AUTO;
    if (was_asked_for || !is_hopeless_unpruned(plan_)) return std::nullopt;
    return no_proof_within(settings_.timeout());
  }

  void forget_proofs() override { records_.forget_proofs(); }

  std::optional<wire::Standing> standing() const override {
    return records_.standing(plan_.structure);
  }

  std::optional<wire::Best> best() const override {
    const std::optional<wire::Standing> standing = this->standing();
    if (!standing || !standing->has_assignment()) return std::nullopt;
    wire::Best best;
    *best.mutable_standing() = *standing;
    *best.mutable_assignment() = answer_of(plan_.structure, 0, records_.values()).assignment();
    return best;
  }

 private:
  enum class Awaited { readiness, steered_task, price, walk, nothing };

  struct Tree {
    Steering steering;
    Awaited awaited = Awaited::readiness;
    bool has_map = false;                        // Its root has been sent one.
    double work_counted = 0;                     // So much of the steering's is in the shares.
    std::optional<std::pair<Cost, Cost>> known;  // These were its bound and its cost.
  };

  void take_result(const wire::Finding& finding, Awaited awaited, Tree& tree) {
    records_.take(plan_, finding, awaited == Awaited::price);
    const auto [bound, cost] = records_.of_tree(plan_, finding.root());
    const auto [old_bound, old_cost] =
        std::exchange(tree.known, {{bound, cost}}).value_or(std::pair(bound, cost));
    const auto gap = [](Cost low, Cost high) {
      return static_cast<double>(high) - static_cast<double>(low);
    };
    // A first assignment counts for the gap that it leaves.
    const double fall =
        old_cost == kForbidden && cost != kForbidden ? gap(bound, cost) : gap(cost, old_cost);
    if (awaited == Awaited::walk)
      shares_.count_walk(std::max(1.0, static_cast<double>(finding.work())), fall);
    if (awaited != Awaited::steered_task) return;
    tree.steering.take(finding);
    const double work = tree.steering.work_done();
    shares_.count_proof(work - std::exchange(tree.work_counted, work),
                        fall + gap(old_bound, bound));
  }

  double work_for_walk(Rank root, const Tree& tree) const {
    if (!has_room_to_walk_ || !(tree.steering.can_wait(bracket_of(root)) || settings_.eager()))
      return 0;
    return shares_.work_for_walk(bracket_of(root).cost != kForbidden);
  }

  wire::Task::Walk walk_for(Rank root, Tree& tree, double work) const {
    wire::Task::Walk walk =
        std::exchange(tree.has_map, true) ? wire::Task::Walk() : map_of(plan_, root);
    walk.set_cost(bracket_of(root).cost);
    if (walk.cost() != kForbidden) {
      const std::vector<std::uint32_t> values = records_.values_of(plan_, root);
      walk.mutable_values()->Add(values.begin(), values.end());
    }
    walk.set_most_work(static_cast<std::uint64_t>(work));
    walk.set_random_seed(settings_.random_seed());
    return walk;
  }

  // Returns how far below the best total a bound may stay.
  Cost allowed_gap() const {
    const Cost cost = records_.cost();
    if (cost == kForbidden) return 0;
    const double allowed = settings_.gap() * std::abs(static_cast<double>(cost));
    return static_cast<Cost>(std::min(allowed, 0x1p61));
  }

  bool is_close_enough() const {
    const std::optional<Cost> bound = records_.bound();
    return bound == kForbidden ||
           (bound && records_.cost() != kForbidden && records_.cost() - *bound <= allowed_gap());
  }

  Bracket bracket_of(Rank root) const {
    const auto [bound, cost] = records_.of_tree(plan_, root);
    Bracket bracket{bound, cost, cost};
    const bool has_better_order = cost == kForbidden || restarts_.has_left_first_order();
    if (has_better_order && !settings_.tree_by_degree()) bracket.patience = restarts_.patience();
    if (records_.bound() && records_.cost() != kForbidden) {
      const Cost others_gaps = records_.cost() - *records_.bound() - (cost - bound);
      bracket.goal -= std::max<Cost>(0, allowed_gap() - others_gaps);
    }
    return bracket;
  }

  Tasks halt() {
    is_halting_ = true;
    wire::Task task;
    task.mutable_halt()->set_wants_dead_ends(!is_close_enough());
    Tasks tasks;
    for (AgentIndex agent = 0; agent < plan_.memory.size(); ++agent) {
      tasks.emplace_back(agent, task);
    }
    return tasks;
  }

  const wire::Settings& settings_;
  Replan replan_;
  Records records_;
  Restarts restarts_;
  WorkShares shares_;
  bool has_room_to_walk_ = false;
  std::map<Rank, Tree> trees_;  // Each is found by its root.
  bool is_halting_ = false;
};

}  // namespace

std::unique_ptr<RunMode> make_pruned_mode(Plan plan, const wire::Settings& settings,
                                          Replan replan) {
  return std::make_unique<PrunedMode>(std::move(plan), settings, std::move(replan));
}

}  // namespace asymdpop
