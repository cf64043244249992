#pragma once

#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>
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
  std::unordered_map<std::string, std::size_t> variables;
  std::unordered_set<std::string> constraint_names;
  std::set<std::string> warnings;
  std::string unlabelled;  // This is the first constraint with neither an owner nor a name, if any.
};

struct [[gnu::visibility("hidden")]] Internals {
  enum class Use { whole, share };

  // Returns the problem with all its tables, and passes on the warnings about it.
  static asymdpop::Problem finish(const Problem& problem, Use use, const Warn& warn);
};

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
