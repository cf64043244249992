#include "common/formats/write.h"

#include <fmt/format.h>

#include "common/expression/limits/forms.h"

namespace asymdpop {
namespace {

Written write_as(const Problem& problem, std::string_view format) {
  if (format == "yaml") return {.text = write_yaml(problem)};
  if (format == "json") return {.text = write_json(problem)};
  if (format == "xcsp") return write_xcsp(problem);
  return format == "wcsp" ? write_wcsp(problem) : write_xdiscsp(problem);
}

}  // namespace

std::optional<std::string> loss_of_bound(const Problem& problem) {
  if (!may_reach_forbidden_total(problem)) return std::nullopt;
  return fmt::format(
      "the upper bound on the total is not kept; take an optimum of {} or more for infeasible",
      *problem.forbidden_total);
}

std::vector<std::string> format_names() { return {"yaml", "json", "xcsp", "xdiscsp", "wcsp"}; }

Written write_problem(Problem problem, std::string_view format) {
  const bool is_own_format = format == "yaml" || format == "json";
  if (!is_own_format) problem = expression::with_running_totals(std::move(problem));
  Written written = write_as(problem, format);
  if (std::optional<std::string> loss = loss_of_bound(problem)) written.warnings.push_back(*loss);
  if (!is_own_format && has_totals(problem)) {
    written.warnings.emplace_back(
        "the running totals of wide constraints are now ordinary variables, and will show in "
        "answers");
  }
  return written;
}

}  // namespace asymdpop
