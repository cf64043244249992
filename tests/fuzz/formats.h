#pragma once

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/error.h"
#include "common/expression/limits/forms.h"
#include "common/expression/tabulate.h"
#include "common/formats/read.h"
#include "common/formats/write.h"
#include "common/input/encoding.h"

// What the fuzzers of the readers and the expression parsers check.
namespace asymdpop::fuzz {

inline constexpr Limits kSmallLimits{
    .domain_values = 100, .table_cells = 1000, .total_cells = 20'000, .steps = 100'000};

inline void require(bool condition) {
  if (!condition) std::abort();
}

inline void require_clear(const Error& error) {
  require(error.status() == Status::bad_input || error.status() == Status::too_large);
  require(is_utf8(error.what()));
}

inline bool same_variable(const Variable& one, const Variable& other) {
  return one.name == other.name && one.agent == other.agent && *one.domain == *other.domain;
}

inline bool same_function(const Function& one, const Function& other) {
  return one.name == other.name && one.owner == other.owner && one.scope == other.scope &&
         *one.costs == *other.costs;
}

// A file is refused clearly, or its problem survives being written and read again.
inline void check_file(std::string bytes) {
  Problem problem;
  try {
    problem = parse_problem(std::move(bytes), "input",
                            {.warn = [](const std::string&) {}, .limits = kSmallLimits});
  } catch (const Error& error) {
    return require_clear(error);
  }
  const Problem again = parse_problem(write_yaml(problem) + "party:\n", "written");
  require(again.name == problem.name && again.objective == problem.objective);
  require(std::ranges::equal(again.variables, problem.variables, same_variable));
  require(std::ranges::is_permutation(again.functions, problem.functions, same_function));
  if (problem.variables.empty()) return;
  require(is_utf8(write_json(problem)));
  try {
    problem = expression::with_running_totals(std::move(problem));
  } catch (const Error& error) {
    return require_clear(error);
  }
  require(parse_problem(write_xcsp(problem).text, "written").functions.size() ==
          problem.functions.size());
  require(parse_problem(write_xdiscsp(problem).text, "written").variables.size() ==
          problem.variables.size());
}

// An expression is refused clearly, or gives a cost for each value of `domain`.
template <typename Parse>
void check_expression(std::string_view text, const Parse& parse, const Domain& domain) {
  if (!is_utf8(text)) return;
  const Source source{.name = "input"};
  const Variable variable{"x", "a", std::make_shared<const Domain>(domain)};
  Reading reading(kSmallLimits, {});
  try {
    const expression::Program program = parse(text);
    const std::vector<expression::Argument> arguments(program.inputs.size(), expression::Axis{0});
    const auto costs =
        expression::tabulate({program, arguments, {&variable}, false, {&source}}, reading);
    require(costs->units.size() == domain.size());
  } catch (const Error& error) {
    require_clear(error);
  }
}

}  // namespace asymdpop::fuzz
