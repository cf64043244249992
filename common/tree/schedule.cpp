#include "common/tree/schedule.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/tree/elimination_order.h"

namespace asymdpop {
namespace {

// With large domains, joining functions up to k_p would cost more than all the rest of a run.
constexpr double kMostGroupCells = 1 << 22;

// Tables that will leave the node as one.
struct Bundle {
  Slot cover = 0;  // The first member, whose scope includes those of the others.
  Slots members;
};

class Scheduler {
 public:
  Scheduler(NodeTables tables, const VariableFacts& facts, double most_cells,
            OperationCount& operations)
      : node_(tables.node),
        branches_(std::move(tables.branches)),
        facts_(facts),
        most_cells_(most_cells),
        operations_(operations),
        schedule_{.scopes = std::move(tables.scopes)},
        first_result_(schedule_.scopes.size()) {
    for (const NodeTables::Branch& branch : branches_) first_function_ += branch.tables;
  }

  // Algorithm 1: one joint elimination per branch, then one table for the parent.
  std::optional<Schedule> single_table() && {
    std::vector<Slots> by_branch(branches_.size());
    Slots rest;
    Slot slot = 0;
    for (std::size_t branch = 0; branch < branches_.size(); ++branch) {
      for (Slot left = branches_[branch].tables; left > 0; --left) {
        by_branch[branch].push_back(slot++);
      }
    }
    for (; slot < first_result_; ++slot) {
      const Rank lowest = scope(slot).empty() ? node_ : scope(slot).lowest();
      const auto after =
          std::ranges::upper_bound(branches_, lowest, {}, &NodeTables::Branch::child);
      (after == branches_.begin() ? rest : by_branch[after - branches_.begin() - 1])
          .push_back(slot);
    }
    for (const Slots& inputs : by_branch) {
      const Scope batch = sited_here(joint_scope(inputs)).without({node_});
      if (batch.empty()) {
        rest.insert(rest.end(), inputs.begin(), inputs.end());
      } else {
        rest.push_back(add_step(inputs, batch));
      }
    }
    const Scope batch = sited_here(joint_scope(rest));
    const bool is_ready = rest.size() == 1 && batch.empty();
    schedule_.sent.push_back(is_ready ? rest.front() : add_step(rest, batch));
    return finish();
  }

  // Algorithm 3: mini-batch elimination, then a set of tables for the parent.
  std::optional<Schedule> table_sets(std::uint32_t kp, std::uint32_t ke) && {
    const auto batches =
        choose_batches(schedule_.scopes, node_, facts_, ke, most_cells_, operations_);
    if (!batches) return std::nullopt;
    eliminate_in_turn(*batches);
    bundle_tables();
    bundle_functions(kp);
    schedule_.sent.reserve(bundles_.size());
    for (const Bundle& bundle : bundles_) schedule_.sent.push_back(join(bundle));
    return finish();
  }

 private:
  const Scope& scope(Slot slot) const { return schedule_.scopes[slot]; }
  bool is_function(Slot slot) const { return slot >= first_function_ && slot < first_result_; }

  Scope joint_scope(const Slots& slots) const {
    Scope joint;
    for (const Slot slot : slots) joint.unite(scope(slot));
    return joint;
  }

  Scope sited_here(const Scope& variables) const {
    Scope here;
    for (const Rank variable : variables) {
      if (facts_.site[variable] == node_) here.insert(variable);
    }
    return here;
  }

  Slot add_step(const Slots& inputs, const Scope& batch) {
    const Scope joint = joint_scope(inputs);
    hopeless_ = hopeless_ || facts_.cells(joint) > most_cells_;
    const auto result = static_cast<Slot>(schedule_.scopes.size());
    schedule_.scopes.push_back(joint.without(batch));
    schedule_.steps.push_back({inputs, batch, result});
    return result;
  }

  // Each table waits in the bucket of the first batch that names one of its variables.
  void eliminate_in_turn(const std::vector<Scope>& batches) {
    std::map<Rank, std::size_t> batch_of;
    for (std::size_t batch = 0; batch < batches.size(); ++batch) {
      for (const Rank variable : batches[batch]) batch_of[variable] = batch;
    }
    std::vector<Slots> buckets(batches.size());
    const auto file = [&](Slot slot) {
      std::size_t first = batches.size();
      for (const Rank variable : scope(slot)) {
        if (facts_.site[variable] == node_) first = std::min(first, batch_of[variable]);
      }
      if (first < batches.size()) return buckets[first].push_back(slot);
      live_.push_back(slot);
    };
    live_.reserve(first_result_ + 1);
    for (Slot slot = 0; slot < first_result_; ++slot) file(slot);
    for (std::size_t batch = 0; batch < batches.size(); ++batch) {
      file(add_step(buckets[batch], batches[batch]));
    }
  }

  // The bundle that can take a table at least cost: one that is computed anyway, or the smallest.
  // A function always takes the smallest, which is where the other side of its edge is: apart, each
  // could be read.
  Bundle* find_cover(Slot slot) {
    const auto extra_work = [&](const Bundle& bundle) {
      const bool computed = bundle.members.size() > 1 || bundle.cover >= first_result_;
      return std::pair(!computed && !is_function(slot), facts_.cells(scope(bundle.cover)));
    };
    const Scope& variables = scope(slot);
    operations_.done += 3 * bundles_.size();
    Bundle* best = nullptr;
    for (Bundle& bundle : bundles_) {
      if (!scope(bundle.cover).includes(variables)) continue;
      if (best == nullptr || extra_work(bundle) < extra_work(*best)) best = &bundle;
    }
    return best;
  }

  // Lines 15 and 16: no table stays apart if another covers it.
  void add_table(Slot slot) {
    if (Bundle* cover = find_cover(slot)) {
      cover->members.push_back(slot);
      return;
    }
    operations_.done += 3 * bundles_.size();
    Bundle added{slot, {slot}};
    std::erase_if(bundles_, [&](const Bundle& other) {
      if (!scope(slot).includes(scope(other.cover))) return false;
      added.members.insert(added.members.end(), other.members.begin(), other.members.end());
      return true;
    });
    bundles_.push_back(std::move(added));
  }

  void bundle_tables() {
    // A child has merged its own tables, so those of the first need no comparing among themselves.
    const Slot first_branch = branches_.empty() ? 0 : branches_.front().tables;
    bundles_.reserve(live_.size());
    for (const Slot slot : live_) {
      if (operations_.is_over()) return;
      if (slot < first_branch) {
        bundles_.push_back({slot, {slot}});
      } else if (!is_function(slot)) {
        add_table(slot);
      }
    }
  }

  // PartitionF. Functions that stay whole for about as long are grouped, so that a group draws few
  // needless variables into a bucket.
  void bundle_functions(std::uint32_t kp) {
    boost::container::small_vector<std::pair<Rank, Slot>, 16> by_site;
    for (const Slot slot : live_) {
      if (operations_.is_over()) return;
      if (!is_function(slot)) continue;
      if (Bundle* cover = find_cover(slot)) {
        cover->members.push_back(slot);
      } else {
        by_site.emplace_back(facts_.lowest_site(scope(slot).without({node_}), 0), slot);
      }
    }
    std::ranges::sort(by_site);
    Slots group;
    const auto close_group = [&] {
      if (!group.empty()) add_table(group.size() == 1 ? group.front() : add_step(group, {}));
      group.clear();
    };
    for (const auto& [site, slot] : by_site) {
      if (operations_.is_over()) return;
      Scope grown = joint_scope(group);
      grown.unite(scope(slot));
      if (grown.size() > kp || (kp != kAll && facts_.cells(grown) > kMostGroupCells)) close_group();
      group.push_back(slot);
    }
    close_group();
  }

  // A cover that this node computes takes the other members as further inputs, which saves a pass.
  Slot join(const Bundle& bundle) {
    if (bundle.members.size() == 1) return bundle.cover;
    if (bundle.cover < first_result_) return add_step(bundle.members, {});
    std::vector<Step>& steps = schedule_.steps;
    const auto step = std::ranges::find(steps, bundle.cover, &Step::result);
    step->inputs.insert(step->inputs.end(), bundle.members.begin() + 1, bundle.members.end());
    std::rotate(step, step + 1, steps.end());
    return bundle.cover;
  }

  std::optional<Schedule> finish() {
    if (hopeless_ || operations_.is_over()) return std::nullopt;
    return std::move(schedule_);
  }

  Rank node_;
  std::vector<NodeTables::Branch> branches_;
  const VariableFacts& facts_;
  double most_cells_;
  OperationCount& operations_;
  Schedule schedule_;
  Slot first_function_ = 0;
  Slot first_result_;
  std::vector<Slot> live_;  // The tables that no step has used.
  std::vector<Bundle> bundles_;
  bool hopeless_ = false;
};

}  // namespace

std::optional<Schedule> make_schedule(NodeTables tables, const VariableFacts& facts,
                                      const Strategy& strategy, double most_cells) {
  OperationCount unlimited;
  return make_schedule(std::move(tables), facts, strategy, most_cells, unlimited);
}

std::optional<Schedule> make_schedule(NodeTables tables, const VariableFacts& facts,
                                      const Strategy& strategy, double most_cells,
                                      OperationCount& operations) {
  Scheduler scheduler(std::move(tables), facts, most_cells, operations);
  if (strategy.algorithm.propagation == Propagation::single_table) {
    return std::move(scheduler).single_table();
  }
  return std::move(scheduler).table_sets(strategy.kp, strategy.ke);
}

bool is_kept(const Schedule& schedule, const Step& step, Slot input, const VariableFacts& facts) {
  const Scope& scope = schedule.scopes[input];
  return scope.intersects(step.batch) ||
         std::ranges::any_of(schedule.scopes[step.result], [&](Rank variable) {
           return facts.is_cut(variable) && !scope.contains(variable);
         });
}

}  // namespace asymdpop
