#include "agent/asymdpop/tsps_mbes.h"

#include <algorithm>
#include <map>
#include <utility>

#include "agent/asymdpop/mini_batches.h"
#include "agent/asymdpop/schedule_builder.h"
#include "common/tree/strategy.h"

namespace asymdpop {
namespace {

// With large domains, joining functions up to k_p would cost more than all the rest of a run.
constexpr double kMostGroupCells = 1 << 22;

class TableSetScheduler {
 public:
  TableSetScheduler(NodeTables tables, const ScheduleRequest& request)
      : node_(std::move(tables), request), request_(request), facts_(request.facts) {}

  // Lines 4 to 17. A leaf has no branches, which leaves line 3.
  std::optional<Schedule> schedule() && {
    // Lines 4 to 8. A function on an eliminated variable goes straight into that one's bucket.
    const auto batches = choose_mini_batches(node_.scopes(), node_.node(), request_);
    if (!batches) return std::nullopt;
    const std::vector<Slot> remaining = eliminate(*batches);
    collect_tables(remaining);

    partition_functions(remaining);  // Line 14.

    std::vector<Slot> sent;  // Line 17.
    sent.reserve(util_set_.size());
    for (const Sum& sum : util_set_) sent.push_back(compute(sum));
    return std::move(node_).finish(std::move(sent));
  }

 private:
  // One table of utilSet_i. Its terms are added in a single step, once all are known.
  struct Sum {
    Slot cover = 0;  // This is the first term, whose scope includes those of the others.
    Slots terms;
  };

  // Elimination, lines 30 to 33. Each table waits in the bucket of the first batch that names one
  // of its variables. Returns the tables that no batch names.
  std::vector<Slot> eliminate(const std::vector<Scope>& batches) {
    std::map<Rank, std::size_t> batch_of;
    for (std::size_t batch = 0; batch < batches.size(); ++batch) {
      for (const Rank variable : batches[batch]) batch_of[variable] = batch;
    }
    std::vector<Slots> buckets(batches.size());
    std::vector<Slot> remaining;
    remaining.reserve(node_.first_result() + 1);
    const auto file = [&](Slot slot) {
      std::size_t first = batches.size();
      for (const Rank variable : node_.scope(slot)) {
        if (facts_.site[variable] == node_.node()) first = std::min(first, batch_of[variable]);
      }
      if (first < batches.size()) return buckets[first].push_back(slot);
      remaining.push_back(slot);
    };
    for (Slot slot = 0; slot < node_.first_result(); ++slot) file(slot);
    for (std::size_t batch = 0; batch < batches.size(); ++batch) {
      file(node_.eliminate(buckets[batch], batches[batch]));
    }
    return remaining;
  }

  // The union in line 8.
  void collect_tables(const std::vector<Slot>& remaining) {
    // A child has merged its own tables, so those of the first need no comparing among themselves.
    const Slot of_first_child = node_.branches().empty() ? 0 : node_.branches().front().tables;
    util_set_.reserve(remaining.size());
    for (const Slot slot : remaining) {
      if (request_.operations.is_over()) return;
      if (slot < of_first_child) {
        util_set_.push_back({slot, {slot}});
      } else if (!node_.is_function(slot)) {
        add_to_util_set(slot);
      }
    }
  }

  // PartitionF, lines 34 to 47.
  void partition_functions(const std::vector<Slot>& remaining) {
    // Lines 6, 7, 38 and 39: a function joins a table that covers it.
    boost::container::small_vector<std::pair<Rank, Slot>, 16> by_site;
    for (const Slot slot : remaining) {
      if (request_.operations.is_over()) return;
      if (!node_.is_function(slot)) continue;
      if (Sum* cover = find_cover(slot)) {
        cover->terms.push_back(slot);
      } else {
        by_site.emplace_back(facts_.deepest_site(node_.scope(slot).without({node_.node()}), 0),
                             slot);
      }
    }
    // Line 36. Functions that stay whole for about as long come together, so that a group draws few
    // needless variables into a bucket.
    std::ranges::sort(by_site);

    // Lines 41 to 46: the others are joined into tables of at most k_p variables.
    Slots group;
    const auto close_group = [&] {
      if (!group.empty()) add_to_util_set(group.size() == 1 ? group.front() : node_.join(group));
      group.clear();
    };
    for (const auto& [site, slot] : by_site) {
      if (request_.operations.is_over()) return;
      Scope grown = node_.joint_scope(group);
      grown.unite(node_.scope(slot));
      const bool is_too_large = request_.kp != kAll && facts_.cells(grown) > kMostGroupCells;
      if (grown.size() > request_.kp || is_too_large) close_group();
      group.push_back(slot);
    }
    close_group();
  }

  // Lines 15 and 16: no table stays apart if another covers it.
  void add_to_util_set(Slot slot) {
    if (Sum* cover = find_cover(slot)) return cover->terms.push_back(slot);
    request_.operations.done += 3 * util_set_.size();
    Sum added{slot, {slot}};
    std::erase_if(util_set_, [&](const Sum& other) {
      if (!node_.scope(slot).includes(node_.scope(other.cover))) return false;
      added.terms.insert(added.terms.end(), other.terms.begin(), other.terms.end());
      return true;
    });
    util_set_.push_back(std::move(added));
  }

  // Returns the sum that can take a table at least cost: one that is computed anyway, or the
  // smallest. A function always takes the smallest, which is where the other side of its edge is:
  // apart, each could be read.
  Sum* find_cover(Slot slot) {
    const auto extra_work = [&](const Sum& sum) {
      const bool is_computed = sum.terms.size() > 1 || node_.is_result(sum.cover);
      return std::pair(!is_computed && !node_.is_function(slot),
                       facts_.cells(node_.scope(sum.cover)));
    };
    const Scope& variables = node_.scope(slot);
    request_.operations.done += 3 * util_set_.size();
    Sum* best = nullptr;
    for (Sum& sum : util_set_) {
      if (!node_.scope(sum.cover).includes(variables)) continue;
      if (best == nullptr || extra_work(sum) < extra_work(*best)) best = &sum;
    }
    return best;
  }

  // A cover that this node computes takes the other terms as further inputs, which saves a sweep.
  Slot compute(const Sum& sum) {
    if (sum.terms.size() == 1) return sum.cover;
    if (!node_.is_result(sum.cover)) return node_.join(sum.terms);
    node_.join_into(sum.cover, {sum.terms.data() + 1, sum.terms.size() - 1});
    return sum.cover;
  }

  ScheduleBuilder node_;
  const ScheduleRequest& request_;
  const VariableFacts& facts_;
  std::vector<Sum> util_set_;
};

}  // namespace

std::optional<Schedule> schedule_tsps_mbes(NodeTables tables, const ScheduleRequest& request) {
  return TableSetScheduler(std::move(tables), request).schedule();
}

}  // namespace asymdpop
