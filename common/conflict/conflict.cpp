#include "common/conflict/conflict.h"

#include <algorithm>
#include <functional>
#include <map>
#include <span>
#include <unordered_map>

#include "common/conflict/rule_search.h"

namespace asymdpop {
namespace {

// The functions that one constraint of the file has become, as far as they can be in a conflict.
using Rule = std::vector<std::size_t>;
using Verdict = RuleSearch::Verdict;

std::vector<Rule> rules_of(const Problem& problem, bool counts_any_cost) {
  std::vector<Rule> rules;
  std::map<std::pair<std::optional<std::string>, std::string>, std::size_t> numbers;
  std::unordered_map<const Costs*, bool> forbids;  // Many functions may share one table.
  for (std::size_t index = 0; index < problem.functions.size(); ++index) {
    const Function& function = problem.functions[index];
    const auto [known, is_new_table] = forbids.try_emplace(function.costs.get());
    if (is_new_table) {
      known->second =
          std::ranges::find(function.costs->units, kForbidden) != function.costs->units.end();
    }
    // A resource is named once, by its capacity.
    const bool limits = function.is_term_of_rule() && !function.is_a(SplitConstraint::Kind::use);
    if (!known->second && !limits && !counts_any_cost) continue;
    const auto [entry, is_new] =
        numbers.try_emplace({function.owner, function.constraint_name()}, rules.size());
    (is_new ? rules.emplace_back() : rules[entry->second]).push_back(index);
  }
  return rules;
}

Conflict conflict_of(const Problem& problem, std::vector<Rule> rules, bool is_minimal) {
  std::ranges::sort(rules);
  Conflict conflict{.is_minimal = is_minimal};
  for (const Rule& rule : rules) {
    const Function& first = problem.functions[rule.front()];
    conflict.constraints.push_back({first.constraint_name(), first.owner, first.place});
  }
  return conflict;
}

// Drops rules for as long as the rest stay infeasible: many at a time at first, and the least
// troublesome first. A rule that cannot go alone is needed in every subset too.
class Narrowing {
 public:
  Narrowing(const Problem& problem, double seconds)
      : search_(problem,
                RuleSearch::Clock::now() + std::chrono::duration_cast<RuleSearch::Clock::duration>(
                                               std::chrono::duration<double>(seconds))),
        doubtful_(rules_of(problem, /*counts_any_cost=*/false)) {}

  // If the rest are infeasible, it keeps only those that the proof has used.
  Verdict try_without_last(std::size_t count) {
    std::vector<std::size_t> functions;
    for (const std::span<const Rule> rules :
         {std::span(needed_), std::span(doubtful_).first(doubtful_.size() - count)}) {
      for (const Rule& rule : rules) functions.insert(functions.end(), rule.begin(), rule.end());
    }
    const Verdict verdict = search_.decide(functions);
    if (verdict != Verdict::infeasible) return verdict;
    doubtful_.resize(doubtful_.size() - count);
    std::erase_if(doubtful_, [this](const Rule& rule) {
      return std::ranges::none_of(
          rule, [this](std::size_t function) { return search_.was_used(function); });
    });
    std::ranges::stable_sort(doubtful_, std::greater(),
                             [this](const Rule& rule) { return failures_of(rule); });
    return verdict;
  }

  Conflict narrow(const Problem& problem) && {
    for (std::size_t count = doubtful_.size(); !doubtful_.empty();) {
      count = std::clamp<std::size_t>(count, 1, (doubtful_.size() + 1) / 2);
      const Verdict verdict = try_without_last(count);
      if (verdict == Verdict::out_of_time) break;
      if (verdict == Verdict::feasible && count == 1) {
        needed_.push_back(std::move(doubtful_.back()));
        doubtful_.pop_back();
      }
      count = verdict == Verdict::feasible ? count / 2 : 2 * count;
    }
    needed_.insert(needed_.end(), doubtful_.begin(), doubtful_.end());
    return conflict_of(problem, std::move(needed_), doubtful_.empty());
  }

 private:
  std::uint64_t failures_of(const Rule& rule) const {
    std::uint64_t failures = 0;
    for (const std::size_t function : rule) failures += search_.failures(function);
    return failures;
  }

  RuleSearch search_;
  std::vector<Rule> needed_;
  std::vector<Rule> doubtful_;
};

}  // namespace

std::optional<Conflict> find_conflict(const Problem& problem, double seconds) {
  Narrowing narrowing(problem, seconds);
  if (narrowing.try_without_last(0) != Verdict::infeasible) return std::nullopt;
  return std::move(narrowing).narrow(problem);
}

Conflict explain_infeasible(const Problem& problem, double seconds) {
  if (std::optional<Conflict> conflict = find_conflict(problem, seconds)) {
    return std::move(*conflict);
  }
  return conflict_of(problem, rules_of(problem, problem.forbidden_total.has_value()),
                     /*is_minimal=*/false);
}

}  // namespace asymdpop
