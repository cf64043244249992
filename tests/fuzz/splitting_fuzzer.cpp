#include <cmath>
#include <cstdint>
#include <cstring>

#include "common/formats/output/tables.h"
#include "common/formats/yaml/scalar.h"
#include "common/problem/declaration.h"
#include "common/problem/total_cost.h"
#include "tests/fuzz/formats.h"

namespace asymdpop::fuzz {
namespace {

struct Outcome {
  std::optional<Problem> problem;
  bool is_over_a_limit = false;  // Parts and a whole table need different room, digits included.
};

// The values of `pad` matter only to the size of the whole table.
Outcome read(const std::string& expression, std::string_view key, std::string_view pad,
             std::size_t whole_cells) {
  const std::string text = fmt::format(
      "domains: {{v: {{values: [0, 1]}}, w: {{values: [{}]}}}}\n"
      "variables: {{a: &v {{domain: v}}, b: *v, c: *v, d: *v, e: *v, 1pad: {{domain: w}}}}\n"
      "constraints: {{it: {{variables: [a, b, c, d, e, 1pad], {}: {}}}}}",
      pad, key, yaml::write_scalar(expression));
  Limits limits = kSmallLimits;
  limits.steps *= 10;
  limits.whole_cells = whole_cells;
  try {
    return {parse_problem(text, "input", {.limits = limits})};
  } catch (const Error& error) {
    require_clear(error);
    return {.is_over_a_limit = error.status() == Status::too_large ||
                               std::strstr(error.what(), "too large to add exactly") != nullptr};
  }
}

double price(const Problem& problem, const std::vector<std::size_t>& values) {
  google::protobuf::RepeatedPtrField<wire::Assigned> assignment;
  for (std::size_t index = 0; index < values.size(); ++index) {
    assignment.Add()->set_variable(problem.variables[index].name);
    assignment.rbegin()->mutable_value()->set_integer(static_cast<std::int64_t>(values[index]));
  }
  const Cost cost = total_cost(problem, positions_in(problem, assignment));
  return cost == kForbidden ? INFINITY
                            : static_cast<double>(cost) / std::pow(10.0, decimals_of(problem));
}

void check_prices(const Problem& whole, const Problem& split) {
  std::vector<std::size_t> values(6);
  for (int cell = 0; cell < 32; ++cell, next_cell(values, {2, 2, 2, 2, 2, 1})) {
    // Parts are added exactly, where one table has the errors of floating point.
    const double expected = price(whole, values);
    const double found = price(split, values);
    const bool may_cancel = std::ranges::any_of(split.functions, [](const Function& part) {
      return std::ranges::any_of(
          part.costs->units, [](Cost cost) { return cost != kForbidden && std::abs(cost) > 1e12; });
    });
    require(found == expected || std::abs(found - expected) < 1e-6 || may_cancel);
  }
}

// The parts of an expression fail if its whole table does, and otherwise cost the same, as limits
// and in every other form. They are made with a whole table that is over the limit, so that they
// cannot fall back on it.
void check_parts(const std::string& expression, std::string_view key) {
  const auto [whole, whole_is_over] = read(expression, key, "0", 1000);
  const auto [split, split_is_over] = read(expression, key, "0 .. 39", 0);
  if (whole_is_over || split_is_over) return;
  require(whole.has_value() == split.has_value());
  if (!whole || !split) return;
  check_prices(*whole, *split);
  for (const auto in_form : {expression::with_running_totals, expression::for_search}) {
    try {
      check_prices(*whole, in_form(*split));
    } catch (const Error& error) {
      require_clear(error);
    }
  }
}

}  // namespace
}  // namespace asymdpop::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string expression(data, data + size);
  if (!asymdpop::is_utf8(expression)) return 0;
  for (const char* key : {"function", "require"}) asymdpop::fuzz::check_parts(expression, key);
  return 0;
}
