#include "coordinator/planner/declarations.h"

#include <algorithm>
#include <map>
#include <set>
#include <string_view>

#include "common/base/text.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

template <typename Items>
Items sorted(Items items) {
  std::ranges::sort(items);
  return items;
}

std::string describe(const Domain& domain) {
  std::vector<std::string> values;
  for (const Value& value : domain) {
    const bool is_text = std::holds_alternative<std::string>(value);
    values.push_back(is_text ? "'" + to_string(value) + "'" : to_string(value));
  }
  return list_names(values);
}

class Merger {
 public:
  explicit Merger(std::span<const Member> members) : members_(members) {}

  Structure merge() && {
    for (const Member& member : members_) add_agent(member);
    for (AgentIndex agent = 0; agent < members_.size(); ++agent) add_functions(agent);
    check_shared_limits();
    return std::move(structure_);
  }

 private:
  // An agent without variables or costs has no objective.
  void agree_on_objective(const Member& member) {
    if (member.declaration.variables().empty() && member.declaration.functions().empty()) return;
    if (first_with_objective_ == nullptr) first_with_objective_ = &member;
    const Member& first = *first_with_objective_;
    structure_.maximize = first.declaration.maximize();
    if (member.declaration.maximize() != structure_.maximize) {
      throw bad_input("{} has the objective max but {} has min; agree on one",
                      (structure_.maximize ? first : member).name,
                      (structure_.maximize ? member : first).name);
    }
  }

  void add_agent(const Member& member) {
    agree_on_objective(member);
    structure_.decimals = std::max<int>(structure_.decimals, member.declaration.decimals());
    const auto agent = static_cast<AgentIndex>(structure_.agents.size());
    structure_.agents.push_back(member.name);
    for (const wire::Variable& variable : member.declaration.variables()) {
      if (variable.agent() != member.name) continue;
      const auto [entry, is_new] = index_.try_emplace(variable.name(), structure_.variables.size());
      if (!is_new) {
        throw bad_input("{} and {} both claim the variable '{}'; agree on its agent",
                        host_of(entry->second), member.name, variable.name());
      }
      structure_.variables.push_back({variable.name(), agent,
                                      std::make_shared<const Domain>(domain_of(variable)),
                                      variable.running_total(), variable.running_total()});
    }
  }

  const std::string& host_of(VariableIndex variable) const {
    return structure_.agents[structure_.variables[variable].agent];
  }

  VariableIndex resolve(const wire::Variable& declared, const std::string& declarer) const {
    const auto entry = index_.find(declared.name());
    if (declared.running_total() &&
        (entry == index_.end() || host_of(entry->second) != declared.agent() ||
         structure_.variables[entry->second].domain->size() != domain_of(declared).size())) {
      throw bad_input(
          "{} and {} do not agree on the running total '{}'; a wide shared constraint must be "
          "written alike in the file of each of its agents, or have an owner",
          declarer, declared.agent(), declared.name());
    }
    if (entry == index_.end()) {
      const bool is_known = std::ranges::count(structure_.agents, declared.agent()) > 0;
      throw bad_input("{} says that '{}' is a variable of {}, {}; correct the name or its agent",
                      declarer, declared.name(), declared.agent(),
                      is_known ? "which does not declare it" : "which is not on the roster");
    }
    const std::string& host = host_of(entry->second);
    if (declared.agent() != host) {
      throw bad_input("{} says that '{}' is a variable of {}, but {} claims it; agree on its agent",
                      declarer, declared.name(), declared.agent(), host);
    }
    const Domain& agreed = *structure_.variables[entry->second].domain;
    const Domain own = domain_of(declared);
    if (own != agreed && sorted(own) != sorted(agreed)) {
      throw bad_input(
          "{} and {} declare the variable '{}' differently: {} has the values {}, but {} has {}; "
          "agree on one domain, in any order",
          host, declarer, declared.name(), host, describe(agreed), declarer, describe(own));
    }
    return entry->second;
  }

  void add_functions(AgentIndex agent) {
    const Member& member = members_[agent];
    std::vector<VariableIndex>& resolved = structure_.declared_variables.emplace_back();
    for (const wire::Variable& variable : member.declaration.variables()) {
      resolved.push_back(resolve(variable, member.name));
    }
    std::uint32_t position = 0;
    for (const wire::FunctionScope& declared : member.declaration.functions()) {
      Structure::Function function{.declarers = {{agent, position++}}, .shared = declared.shared()};
      for (const std::uint32_t variable : declared.variables()) {
        function.scope.push_back(resolved[variable]);
      }
      if (declared.limit() > 0) {
        add_term(agent, declared, function);
        continue;
      }
      if (function.shared) {
        const auto [entry, is_new] =
            shared_.try_emplace(declared.shared_name(), structure_.functions.size());
        if (!is_new) {
          add_declarer(structure_.functions[entry->second], function, declared.shared_name());
          continue;
        }
      }
      structure_.functions.push_back(std::move(function));
    }
  }

  void add_term(AgentIndex agent, const wire::FunctionScope& term, Structure::Function function) {
    const wire::Limit& limit = members_[agent].declaration.limits(term.limit() - 1);
    const auto [entry, is_new] =
        limits_.try_emplace(key_of(limit, members_[agent].name, term.limit()), limits_.size());
    if (is_new) structure_.limits.push_back({.is_priced = limit.priced()});
    if (structure_.limits[entry->second].is_priced != limit.priced())
      throw written_apart(limit.public_name());
    if (term.shared()) {
      const auto [known, is_first] =
          shared_terms_.try_emplace(term.shared_name(), structure_.terms.size());
      if (!is_first)
        return add_declarer(structure_.terms[known->second], function, term.shared_name());
    }
    Structure::Limit& whole = structure_.limits[entry->second];
    whole.decimals = std::max<int>(whole.decimals, limit.decimals());
    whole.scopes.push_back(function.scope);
    function.limit = entry->second;
    structure_.terms.push_back(std::move(function));
  }

  // Each part of a constraint has the constraint's name, and then a bracket.
  void check_shared_limits() const {
    for (const auto& [name, position] : shared_terms_) {
      const std::string_view whole = name.substr(0, name.rfind(" (part "));
      if (shared_.contains(name) || shared_.contains(whole)) throw written_apart(whole);
    }
  }

  static Error written_apart(std::string_view name) {
    return bad_input(
        "the shared constraint '{}' is not the same kind of limit in all files; write it alike in "
        "each, or give it an owner",
        name);
  }

  void add_declarer(Structure::Function& known, const Structure::Function& again,
                    const std::string& name) const {
    Structure::Declarer declarer = again.declarers.front();
    if (sorted(known.scope) != sorted(again.scope)) {
      throw bad_input(
          "{} and {} declare the shared constraint '{}' on different variables; make the two "
          "agree, or give each an owner",
          structure_.agents[known.declarers.front().agent], structure_.agents[declarer.agent],
          name);
    }
    if (known.scope != again.scope) declarer.own_scope = again.scope;
    known.declarers.push_back(std::move(declarer));
  }

  std::span<const Member> members_;
  const Member* first_with_objective_ = nullptr;
  Structure structure_;
  std::map<std::string_view, VariableIndex> index_;
  std::map<std::string_view, std::size_t> shared_;
  std::map<std::string_view, std::size_t> shared_terms_;
  std::map<LimitKey, std::size_t> limits_;
};

}  // namespace

void check_well_formed(const wire::Declaration& declaration) {
  expect(declaration.decimals() <= kMostDecimals, "it asks for too many decimal places");
  std::set<std::string_view> names;
  for (const wire::Variable& variable : declaration.variables()) {
    expect(names.insert(variable.name()).second, "it declares a variable twice");
    domain_of(variable);
  }
  for (const wire::Limit& limit : declaration.limits()) {
    expect(limit.decimals() <= kMostDecimals, "it asks for too many decimal places");
  }
  for (const wire::FunctionScope& function : declaration.functions()) {
    constexpr int kMostArity = 1024;
    const std::set<std::uint32_t> scope(function.variables().begin(), function.variables().end());
    expect(function.variables_size() <= kMostArity &&
               static_cast<int>(scope.size()) == function.variables_size() &&
               (scope.empty() || *scope.rbegin() < names.size()),
           "a function's scope is not a set of declared variables");
    expect(function.limit() <= static_cast<std::uint32_t>(declaration.limits_size()),
           "a term is of a limit that it does not declare");
  }
}

void check_resources(std::span<const Member> members) {
  struct Known {
    const wire::Resource& resource;
    const std::string& declarer;
    bool has_owner = false;
  };
  std::map<std::string_view, Known> resources;
  for (const Member& member : members) {
    for (const wire::Limit& limit : member.declaration.limits()) {
      if (!limit.has_resource()) continue;
      const wire::Resource& own = limit.resource();
      Known& known = resources.try_emplace(own.name(), Known{own, member.name}).first->second;
      known.has_owner = known.has_owner || own.owner() == member.name;
      if (own.owner() == known.resource.owner() && own.periods() == known.resource.periods())
        continue;
      throw bad_input(
          "{0} and {1} declare the resource '{2}' differently: {0} has the owner {3} and {4}, but "
          "{1} has {5} and {6}; agree on both",
          known.declarer, member.name, own.name(), known.resource.owner(),
          plural(known.resource.periods(), "period"), own.owner(), plural(own.periods(), "period"));
    }
  }
  for (const auto& [name, known] : resources) {
    if (!known.has_owner)
      throw lacks_capacity(known.declarer, {known.resource.name(), known.resource.owner()});
  }
}

Structure merge_declarations(std::span<const Member> members) {
  check_resources(members);
  return Merger(members).merge();
}

}  // namespace asymdpop
