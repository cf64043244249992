#include "cluster/run_folder/result_file.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "cluster/run_folder/run_folder.h"
#include "common/base/error.h"
#include "common/base/file.h"
#include "common/log/log_file.h"
#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {

std::string result_json(const Result& result) {
  constexpr int kResultFormatVersion = 1;
  const wire::Outcome& outcome = result.outcome;
  Json::object_t assignment;
  for (const wire::Assigned& assigned : outcome.assignment()) {
    // This appends directly, since the map's own insertion searches all its keys.
    assignment.emplace_back(assigned.variable(), to_json(from_wire(assigned.value())));
  }
  Json metrics = to_json(total_counters(outcome));
  metrics["attempts"] = outcome.attempts();
  metrics["seconds"] = std::round(result.seconds * 1e6) / 1e6;
  Json agents = Json::array();
  for (const wire::AgentOutcome& agent : outcome.agents()) {
    agents.emplace_back(Json{{"name", agent.name()}, {"pid", agent.pid()}})
        .update(to_json(agent.counters()));
  }
  const Json rest{{"error", outcome.error().empty() ? Json() : Json(outcome.error())},
                  {"assignment", assignment},
                  {"algorithm", result.algorithm},
                  {"committee", outcome.committee().empty() ? Json() : Json(outcome.committee())},
                  {"run_dir", result.run_dir ? Json(result.run_dir->string()) : Json()},
                  {"metrics", metrics},
                  {"agents", agents}};
  // The cost is written digit for digit, which a double could not promise.
  const std::string cost = outcome.status() == wire::OPTIMAL && !outcome.values_withheld()
                               ? format_cost(outcome.cost(), static_cast<int>(outcome.decimals()))
                               : "null";
  return fmt::format("{{\"format_version\":{},\"status\":\"{}\",\"cost\":{},{}\n",
                     kResultFormatVersion, to_string(from_wire(outcome.status())), cost,
                     to_line(rest).substr(1));
}

void store_result(const Result& result) {
  if (result.run_dir) replace_file(*result.run_dir / kResultFile, result_json(result));
}

std::optional<std::filesystem::path> set_aside_earlier_result(
    const std::filesystem::path& run_dir) {
  std::error_code error;
  if (!std::filesystem::exists(run_dir / kResultFile, error)) return std::nullopt;
  std::filesystem::path kept;
  for (int number = 1; kept.empty() || std::filesystem::exists(kept, error); ++number) {
    kept = run_dir / fmt::format("result.{}.json", number);
  }
  std::filesystem::rename(run_dir / kResultFile, kept, error);
  if (error) {
    throw bad_input("cannot keep the earlier result as {}: {}; choose another --run-dir",
                    kept.string(), error.message());
  }
  return kept;
}

}  // namespace asymdpop
