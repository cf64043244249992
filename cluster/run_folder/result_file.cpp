#include "cluster/run_folder/result_file.h"

#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "cluster/run_folder/run_folder.h"
#include "common/base/error.h"
#include "common/base/file.h"
#include "common/log/log_file.h"
#include "common/log/round_folders.h"
#include "common/problem/declaration.h"
#include "common/problem/standing.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {

std::optional<wire::Best> best_of(const wire::Outcome& outcome) {
  if (outcome.has_best()) return outcome.best();
  if (outcome.status() != wire::OPTIMAL || outcome.values_withheld()) return std::nullopt;
  wire::Best best;
  wire::Standing& standing = *best.mutable_standing();
  standing.set_has_assignment(true);
  standing.set_cost(outcome.cost());
  standing.set_bound(outcome.cost());
  standing.set_decimals(outcome.decimals());
  standing.set_maximize(outcome.maximize());
  *best.mutable_assignment() = outcome.assignment();
  return best;
}

Json assignment_json(const google::protobuf::RepeatedPtrField<wire::Assigned>& assignment) {
  Json::object_t values;
  for (const wire::Assigned& assigned : assignment) {
    // This appends directly, since the map's own insertion searches all its keys.
    values.emplace_back(assigned.variable(), to_json(from_wire(assigned.value())));
  }
  return values;
}

Json conflict_json(const std::optional<Conflict>& conflict) {
  if (!conflict) return {{"conflict", nullptr}, {"conflict_is_minimal", nullptr}};
  Json names = Json::array();
  for (const Conflict::Constraint& constraint : conflict->constraints) {
    names.push_back(constraint.name);
  }
  return {{"conflict", names}, {"conflict_is_minimal", conflict->is_minimal}};
}

// Costs are written digit for digit, which a double could not promise.
std::string best_json(const wire::Best& best) {
  const wire::Standing& standing = best.standing();
  const auto decimals = static_cast<int>(standing.decimals());
  const std::optional<double> gap = gap_of(standing);
  return fmt::format(R"({{"cost":{},"assignment":{},"bound":{},"gap":{}}})",
                     standing.has_assignment() ? format_cost(standing.cost(), decimals) : "null",
                     to_line(assignment_json(best.assignment())),
                     standing.lacks_bound() ? "null" : format_cost(standing.bound(), decimals),
                     to_line(gap ? Json(*gap) : Json()));
}

std::string result_json(const Result& result) {
  constexpr int kResultFormatVersion = 1;
  const wire::Outcome& outcome = result.outcome;
  Json metrics = to_json(total_counters(outcome));
  metrics["attempts"] = outcome.attempts();
  metrics["seconds"] = std::round(result.seconds * 1e6) / 1e6;
  std::vector<std::string> agents;
  for (const wire::AgentOutcome& agent : outcome.agents()) {
    Json entry{{"name", agent.name()}, {"pid", agent.pid()}};
    entry.update(to_json(agent.counters()));
    const std::optional<std::string> cost =
        result.own_costs ? result.own_costs->of(agent.name()) : std::nullopt;
    agents.push_back(with_member(to_line(entry), "cost", cost.value_or("null")));
  }
  Json rest{{"error", outcome.error().empty() ? Json() : Json(outcome.error())},
            {"assignment", assignment_json(outcome.assignment())},
            {"algorithm", result.algorithm},
            {"pruned", outcome.pruned()},
            {"timed_out", outcome.timed_out()},
            {"committee", outcome.committee().empty() ? Json() : Json(outcome.committee())},
            {"absent", outcome.absent()},
            {"run_dir", result.run_dir ? Json(result.run_dir->string()) : Json()},
            {"metrics", metrics}};
  if (outcome.round() > 0) rest["round"] = outcome.round();
  rest.update(conflict_json(result.conflict));
  const std::optional<wire::Best> best = best_of(outcome);
  const bool has_cost = best && outcome.status() == wire::OPTIMAL;
  const std::string text = fmt::format(
      R"({{"format_version":{},"status":"{}","cost":{},{})", kResultFormatVersion,
      to_string(from_wire(outcome.status())),
      has_cost ? format_cost(outcome.cost(), static_cast<int>(outcome.decimals())) : "null",
      to_line(rest).substr(1));
  return with_member(with_member(text, "agents", fmt::format("[{}]", fmt::join(agents, ","))),
                     "best", best ? best_json(*best) : "null") +
         "\n";
}

void store_result(const Result& result) {
  if (!result.run_dir) return;
  const std::string json = result_json(result);
  replace_file(*result.run_dir / kResultFile, json);
  // The latest round's is also where that of a single run would be.
  if (result.outcome.round() > 0)
    replace_file(run_dir_of_round(*result.run_dir) / kResultFile, json);
}

}  // namespace asymdpop
