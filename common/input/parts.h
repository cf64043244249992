#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "common/input/words.h"
#include "common/problem/problem.h"

namespace asymdpop {

// The tables that one constraint has become. Their scopes number the constraint's variables, and
// then its running totals.
struct Parts {
  struct Total {
    std::size_t size = 0;
    std::size_t last_added = 0;  // This variable is the last that it counts.
  };

  struct Table {
    std::vector<std::size_t> scope;
    std::shared_ptr<const Costs> costs;
  };

  struct Sum {
    std::vector<Table> terms;
    bool is_priced = false;
  };

  std::vector<Total> totals;
  std::vector<Table> tables;
  std::vector<Sum> limits;
  std::shared_ptr<const expression::Recipe> recipe;
};

Parts one_part(std::size_t variable_count, std::shared_ptr<const Costs> costs);

// Adds functions to a problem that has all its declared variables, under names that differ.
class FunctionAdder {
 public:
  // `problem` must outlive it.
  explicit FunctionAdder(Problem& problem) : problem_(problem) {
    for (const Function& function : problem.functions) function_names_.claim(function.name);
  }

  void add(Function function);
  // `whole` is the constraint without its costs.
  void add(Function whole, const Parts& parts);

  // Call it last, when every declared variable has its agent. Nobody owns the totals of a shared
  // constraint, so each goes to the agent of the variable that it adds.
  void host_shared_totals();

 private:
  std::size_t add_total(const Function& whole, const Parts::Total& total);

  Problem& problem_;
  UniqueNames function_names_;
  std::unordered_set<std::string> variable_names_;
  std::map<std::string, std::size_t> totals_by_label_;
  std::vector<std::pair<std::size_t, std::size_t>> shared_totals_;  // Each has its last variable.
};

}  // namespace asymdpop
