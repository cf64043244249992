#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "api/include/asymdpop/asymdpop.h"
#include "common/input/source.h"
#include "common/problem/problem.h"

// In this namespace a plain name is the public one, and `asymdpop::` gives the internal one.
namespace asymdpop::v1 {

struct ProblemState {
  asymdpop::Problem tabulated;
  // These have no costs yet. How they are split depends on whether the problem is an agent's part.
  std::vector<Function> expressions;
  std::vector<std::pair<asymdpop::Resource, Function>> amounts;  // These are uses without costs.
  std::vector<Function> terms;  // They are of capacities, tabulated uses and own-cost rules.
  std::map<std::string, asymdpop::Resource> resources;
  std::unordered_map<std::string, std::size_t> variables;
  std::unordered_set<std::string> constraint_names;
  std::set<std::string> warnings;
  std::string unlabelled;  // This is the first constraint with neither an owner nor a name, if any.
};

struct Internals {
  enum class Use { whole, share };

  static const ProblemState& state_of(const Problem& problem) { return *problem.state_; }

  // Returns the problem with all its tables, and passes on the warnings about it.
  [[gnu::visibility("hidden")]] static asymdpop::Problem finish(const Problem& problem, Use use,
                                                                const Warn& warn);
};

// Returns the state for a change that no copy of the problem will see.
ProblemState& to_change(std::shared_ptr<ProblemState>& state);

// Returns the constraint without its costs. Throws an internal Error if its name is taken, or a
// variable is unknown.
Function labelled(const ProblemState& state, const std::vector<std::string>& variables,
                  const Label& label);

void check_text(const std::string& text);

Value public_value(const asymdpop::Value& value);

// Throws an internal error as a public one.
[[noreturn]] void throw_public(const asymdpop::Error& error);

template <typename Work>
decltype(auto) with_public_errors(const Work& work) {
  try {
    return work();
  } catch (const asymdpop::Error& error) {
    throw_public(error);
  }
}

}  // namespace asymdpop::v1
