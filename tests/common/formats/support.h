#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "common/base/error.h"
#include "common/expression/limits/forms.h"
#include "common/formats/read.h"

namespace asymdpop {

inline Problem parse_as_tables(const std::string& text, const std::string& name,
                               const ReadOptions& options = {}) {
  return expression::with_running_totals(parse_problem(text, name, options));
}

// A file that must be refused, and a part of the message.
struct Refusal {
  std::string text;
  std::string message;
  Status status = Status::bad_input;
};

inline void expect_refused(const std::vector<Refusal>& refusals, const std::string& prefix = "",
                           const Limits& limits = {}) {
  for (const Refusal& refusal : refusals) {
    SCOPED_TRACE(refusal.text.substr(0, 300));
    try {
      parse_as_tables(prefix + refusal.text, "f", {.limits = limits});
      ADD_FAILURE() << "accepted";
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr(refusal.message));
      EXPECT_EQ(error.status(), refusal.status) << error.what();
    }
  }
}

inline std::vector<std::string> warnings_of(const std::string& text) {
  std::vector<std::string> warnings;
  parse_problem(text, "f", {.warn = [&](const std::string& each) { warnings.push_back(each); }});
  return warnings;
}

// A line for each function: "name owner [scope] costs", with - for shared and X for forbidden.
inline std::vector<std::string> functions_of(const Problem& problem) {
  std::vector<std::string> lines;
  for (const Function& function : problem.functions) {
    std::string scope;
    for (const std::size_t variable : function.scope) {
      scope += (scope.empty() ? "" : " ") + problem.variables[variable].name;
    }
    std::string line =
        fmt::format("{} {} [{}]", function.name, function.owner.value_or("-"), scope);
    for (const Cost cost : function.costs->units) {
      line += cost == kForbidden ? " X" : " " + format_cost(cost, function.costs->decimals);
    }
    lines.push_back(line);
  }
  return lines;
}

// "x@cafe" for each variable.
inline std::vector<std::string> hosts_of(const Problem& problem) {
  std::vector<std::string> hosts;
  hosts.reserve(problem.variables.size());
  for (const Variable& each : problem.variables) hosts.push_back(each.name + "@" + each.agent);
  return hosts;
}

inline std::string repeat(const std::string& text, std::size_t times) {
  std::string repeated;
  for (; times > 0; --times) repeated += text;
  return repeated;
}

}  // namespace asymdpop
