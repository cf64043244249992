#include "coordinator/core/pruning/pruned_mode.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "common/problem/standing.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/pruning/records.h"
#include "coordinator/core/pruning/restarts.h"
#include "coordinator/core/pruning/steering.h"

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

class PrunedMode : public RunMode {
 public:
  PrunedMode(Plan plan, const wire::Settings& settings, Replan replan)
      : RunMode(std::move(plan)),
        settings_(settings),
        replan_(std::move(replan)),
        records_(plan_),
        restarts_(plan_) {}

  std::vector<wire::Seed> make_seeds(std::span<const Contact> contacts) override {
    const SearchSizes sizes = search_sizes(plan_, settings_);
    trees_.clear();
    is_halting_ = false;
    for (Rank root = 0; root < plan_.placement.tree.size(); root = plan_.placement.tree.end[root]) {
      trees_.emplace(root, Tree{Steering(Caps(plan_, settings_, root), sizes)});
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
    if (awaited != Awaited::readiness) records_.take(plan_, finding, awaited == Awaited::price);
    if (awaited == Awaited::steered_task) tree.steering.take(finding);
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
  enum class Awaited { readiness, steered_task, price, nothing };

  struct Tree {
    Steering steering;
    Awaited awaited = Awaited::readiness;
  };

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
  std::map<Rank, Tree> trees_;  // Each is found by its root.
  bool is_halting_ = false;
};

}  // namespace

std::unique_ptr<RunMode> make_pruned_mode(Plan plan, const wire::Settings& settings,
                                          Replan replan) {
  return std::make_unique<PrunedMode>(std::move(plan), settings, std::move(replan));
}

}  // namespace asymdpop
