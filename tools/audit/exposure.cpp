#include "tools/audit/exposure.h"

#include <algorithm>

#include "agent/registry/registry.h"
#include "tools/audit/reconstruction.h"

namespace asymdpop::privacy {
namespace {

// Where tables can have come from in one attempt, as far as the logs at hand show the tree.
class Routes {
 public:
  Routes(const RecordedRun& run, std::uint32_t attempt) {
    for (const PartyLog& log : run.logs()) {
      const auto found = log.attempts.find(attempt);
      if (found == log.attempts.end()) continue;
      const LoggedAttempt& seen = found->second;
      hands_down_ =
          find_algorithm(seen.algorithm).traits.function_path == FunctionPath::handed_down;
      for (const auto& [node, position] : seen.positions) {
        parents_[node] = position.parent;
        if (const auto own = seen.variables.find(node);
            own != seen.variables.end() && own->second.hidden) {
          hidden_[log.party].push_back(node);
        }
      }
    }
  }

  bool leads(const std::string& from, const std::string& to) const {
    const std::string* node = &from;
    for (std::size_t steps = 0; *node != to && steps <= parents_.size(); ++steps) {
      const auto parent = parents_.find(*node);
      if (parent == parents_.end()) return !parents_.contains(to) || steps == 0;
      if (!parent->second) return false;
      node = &*parent->second;
    }
    return *node == to;
  }

  // Keeps a function from being taken for another that merely has the same costs.
  bool can_carry(const Sighting& sighting, const Function& function, const Problem& problem) const {
    if (!function.owner || (hands_down_ && function.owner == sighting.sender)) return true;
    const auto reaches = [&](const std::string& node) { return leads(node, sighting.node); };
    for (const std::size_t index : function.scope) {
      const Variable& variable = problem.variables[index];
      if ((hands_down_ || variable.agent == function.owner) && reaches(variable.name)) return true;
    }
    const auto hidden = hidden_.find(*function.owner);
    return hidden != hidden_.end() && std::ranges::any_of(hidden->second, reaches);
  }

 private:
  bool hands_down_ = false;
  std::map<std::string, std::optional<std::string>> parents_;
  std::map<std::string, std::vector<std::string>> hidden_;  // By agent.
};

// Whether the low bits of a forbidden cell of an opened sum are those of its finite terms. A log
// without raw numbers is of a version that marked forbidden cells in the top bits alone.
bool shows_finite_terms(const Grid& sum, std::uint64_t cell, SealedCell finite_sum) {
  constexpr SealedCell kLowBits = (SealedCell{1} << 48) - 1;
  return sum.raw.empty() || ((sum.raw[cell] - finite_sum) & kLowBits) == 0;
}

// What may be exposed: one function, or the sum of all that its owner has on one scope.
struct Secret {
  std::vector<std::size_t> functions;
  Grid truth;
};

class Auditor {
 public:
  Auditor(const RecordedRun& run, const Problem& problem)
      : run_(run),
        problem_(problem),
        catalogue_(problem, run),
        scratch_(catalogue_.size()),
        secrets_(problem.variables.size()) {
    for (const Function& function : problem.functions) {
      if (!function.scope.empty()) add_function(function, run.last_attempt()->decimals);
    }
    add_sums();
  }

  std::vector<AuditedFunction> audit() && {
    std::set<std::uint32_t> attempts;
    for (const PartyLog& log : run_.logs()) {
      for (const auto& [number, attempt] : log.attempts) attempts.insert(number);
    }
    for (const std::uint32_t attempt : attempts) {
      const Routes routes(run_, attempt);
      for (const std::string& agent : run_.agent_names()) {
        const std::vector<Sighting> view = view_of(agent, attempt, run_, catalogue_);
        for (const Sighting& sighting : view) {
          if (sighting.is_foreign) examine(agent, sighting, view, routes);
          if (sighting.is_opened) examine_forbidden_cells(agent, sighting, routes);
        }
      }
    }
    std::vector<AuditedFunction> audited;
    for (Item& item : items_) {
      if (item.function->owner) audited.push_back(std::move(item.findings));
    }
    return audited;
  }

 private:
  struct Item {
    const Function* function = nullptr;
    Grid truth;
    AuditedFunction findings;
  };

  void add_function(const Function& function, int decimals) {
    const std::size_t index = items_.size();
    Item& item = items_.emplace_back(Item{&function, catalogue_.grid_of(function, decimals)});
    item.findings = {.name = function.name,
                     .owner = function.owner.value_or(""),
                     .separable = !has_secret(item.truth)};
    std::set<std::string> holders;
    for (const Axis& axis : item.truth.axes) {
      item.findings.variables.push_back(problem_.variables[axis.variable].name);
      item.findings.domains.push_back(problem_.variables[axis.variable].domain);
      holders.insert(function.owner.value_or(problem_.variables[axis.variable].agent));
    }
    on_scope_[item.truth.axes].push_back(index);
    for (const std::string& holder : holders) held_[holder].push_back(index);
    if (function.owner && !item.findings.separable) add_secret({{index}, item.truth});
  }

  // Splitting a function in two must not make it count as safe.
  void add_sums() {
    std::map<std::pair<std::string, Axes>, std::vector<std::size_t>> groups;
    for (std::size_t index = 0; index < items_.size(); ++index) {
      const Item& item = items_[index];
      if (!item.function->owner || item.findings.separable) continue;
      groups[{item.findings.owner, item.truth.axes}].push_back(index);
    }
    for (const auto& [key, members] : groups) {
      if (members.size() == 1) continue;
      Grid sum{key.second, std::vector<Cost>(items_[members[0]].truth.cells.size())};
      for (const std::size_t member : members) {
        std::ranges::transform(sum.cells, items_[member].truth.cells, sum.cells.begin(), add_costs);
      }
      add_secret({members, std::move(sum)});
    }
  }

  void add_secret(Secret secret) {
    const std::size_t first_variable = secret.truth.axes[0].variable;
    secrets_[first_variable].push_back(std::move(secret));
  }

  // The agent's own functions, and the tables that passed it lower in the tree.
  std::vector<const Grid*> known_terms(const std::string& agent, const Sighting& sighting,
                                       const std::vector<Sighting>& view, const Routes& routes) {
    std::vector<const Grid*> known;
    const auto fits = [&](const Grid& term) { return includes(sighting.grid.axes, term.axes); };
    for (const std::size_t index : held_[agent]) {
      const Item& own = items_[index];
      if (fits(own.truth) && routes.can_carry(sighting, *own.function, problem_)) {
        known.push_back(&own.truth);
      }
    }
    for (const Sighting& other : view) {
      if (other.node != sighting.node && fits(other.grid) &&
          routes.leads(other.node, sighting.node)) {
        known.push_back(&other.grid);
      }
    }
    return known;
  }

  void examine(const std::string& agent, const Sighting& sighting,
               const std::vector<Sighting>& view, const Routes& routes) {
    const std::vector<const Grid*> known = known_terms(agent, sighting, view, routes);
    std::set<std::size_t> variables;
    for (const Axis& axis : sighting.grid.axes) {
      variables.insert(catalogue_.original(axis.variable));
    }
    for (const std::size_t variable : variables) {
      if (variable >= secrets_.size()) continue;
      for (const Secret& secret : secrets_[variable]) {
        const Function& function = *items_[secret.functions[0]].function;
        if (function.owner == agent) continue;
        const auto estimates = estimates_of(secret.truth.axes, sighting.grid, known, catalogue_);
        if (estimates.empty() || !routes.can_carry(sighting, function, problem_)) continue;
        for (const Estimate& estimate : estimates) {
          const std::optional<Reconstruction> learnt = confirm(estimate, secret.truth, scratch_);
          if (!learnt) continue;
          record(secret, agent, *learnt);
          break;
        }
      }
    }
  }

  // Finds the cells of an opened sum where all of the others' terms but one forbid, and the raw
  // number gives that one away. With a single such term the opener has counted it already.
  void examine_forbidden_cells(const std::string& agent, const Sighting& sum,
                               const Routes& routes) {
    std::vector<Item*> terms;
    for (const std::size_t index : on_scope_[sum.grid.axes]) {
      if (routes.can_carry(sum, *items_[index].function, problem_)) terms.push_back(&items_[index]);
    }
    const auto is_others = [&agent](const Item* term) {
      return term->function->owner && term->function->owner != agent;
    };
    if (std::ranges::count_if(terms, is_others) < 2) return;
    for (std::uint64_t cell = 0; cell < sum.grid.cells.size(); ++cell) {
      if (sum.grid.cells[cell] != kForbidden) continue;
      SealedCell finite_sum = 0;
      std::vector<Item*> unknown;
      for (Item* term : terms) {
        if (term->truth.cells[cell] == kForbidden) continue;
        finite_sum += to_sealed_cell(term->truth.cells[cell]);
        if (is_others(term)) unknown.push_back(term);
      }
      if (unknown.size() == 1 && shows_finite_terms(sum.grid, cell, finite_sum)) {
        unknown.front()->findings.shown_beside_forbidden.insert(cell);
      }
    }
  }

  void record(const Secret& secret, const std::string& agent, const Reconstruction& learnt) {
    for (const std::size_t index : secret.functions) {
      AuditedFunction& findings = items_[index].findings;
      if (std::ranges::count(findings.exposed_to, agent) == 0) findings.exposed_to.push_back(agent);
      const bool is_plainer = secret.functions.size() == 1 && !findings.summed_with.empty();
      if (findings.reconstruction && !is_plainer) continue;
      findings.reconstruction = learnt;
      findings.summed_with.clear();
      for (const std::size_t other : secret.functions) {
        if (other != index) findings.summed_with.push_back(items_[other].findings.name);
      }
    }
  }

  const RecordedRun& run_;
  const Problem& problem_;
  Catalogue catalogue_;
  Point scratch_;
  std::vector<Item> items_;
  std::map<std::string, std::vector<std::size_t>> held_;  // By agent: its own and shared items.
  std::map<Axes, std::vector<std::size_t>> on_scope_;
  std::vector<std::vector<Secret>> secrets_;  // By their first variable.
};

}  // namespace

std::vector<AuditedFunction> find_exposure(const RecordedRun& run, const Problem& problem) {
  return Auditor(run, problem).audit();
}

}  // namespace asymdpop::privacy
