#include "cluster/party/own_result.h"

#include <nlohmann/json.hpp>
#include <utility>

#include "cluster/run_folder/result_file.h"
#include "cluster/run_folder/run_folder.h"
#include "common/expression/limits/absence.h"
#include "common/expression/limits/forms.h"
#include "common/log/round_folders.h"
#include "common/problem/declaration.h"
#include "common/problem/total_cost.h"

namespace asymdpop {
namespace {

// Only a pruned run tells an agent the total.
std::string own_best_json(const wire::Finish& finish) {
  if (finish.has_best()) return best_json(finish.best());
  if (finish.status() != wire::OPTIMAL) return "null";
  return to_line({{"cost", nullptr},
                  {"assignment", assignment_json(finish.assignment())},
                  {"bound", nullptr},
                  {"gap", 0.0}});
}

}  // namespace

OwnResult own_result_of(wire::Finish finish, const Share& share, double seconds_to_explain) {
  const auto as_solved = [&] {
    return expression::without_agents(
        share.problem, std::vector<std::string>(finish.absent().begin(), finish.absent().end()));
  };
  OwnResult result;
  if (finish.status() == wire::INFEASIBLE) {
    result.conflict =
        find_conflict(expression::for_secure_elimination(as_solved()), seconds_to_explain);
  } else if (finish.status() == wire::OPTIMAL || finish.has_best()) {
    const auto& assignment = finish.has_best() ? finish.best().assignment() : finish.assignment();
    const Problem problem = as_solved();
    result.cost = own_costs(problem, positions_in(problem, assignment)).of(share.agent);
  }
  result.finish = std::move(finish);
  return result;
}

std::string own_result_json(const OwnResult& result, const std::optional<std::string>& agent,
                            const std::optional<std::string>& run_dir) {
  constexpr int kAnswerFormatVersion = 1;
  const wire::Finish& finish = result.finish;
  Json object{{"format_version", kAnswerFormatVersion},
              {"status", to_string(from_wire(finish.status()))},
              {"error", finish.error().empty() ? Json() : Json(finish.error())},
              {"assignment", assignment_json(finish.assignment())},
              {"agent", agent ? Json(*agent) : Json()},
              {"run_dir", run_dir ? Json(*run_dir) : Json()},
              {"absent", finish.absent()}};
  if (finish.round() > 0) object["round"] = finish.round();
  object.update(conflict_json(result.conflict));
  const std::string text = with_member(to_line(object), "own_cost", result.cost.value_or("null"));
  return with_member(text, "best", own_best_json(finish)) + "\n";
}

void store_own_result(const OwnResult& result, const std::string& agent,
                      const std::string& run_dir) {
  const auto store_in =
      [&, json = own_result_json(result, agent, run_dir)](const std::filesystem::path& folder) {
        const std::filesystem::path path = answer_path(folder, agent);
        create_folder(path.parent_path());
        replace_file(path, json, Access::owner_only);
      };
  set_aside_answer(agent, run_dir);
  store_in(run_dir);
  // The latest round's is also where that of a single run would be.
  if (result.finish.round() > 0) store_in(run_dir_of_round(run_dir));
}

void set_aside_answer(const std::string& agent, const std::string& run_dir) {
  // No agent's file name has this sign and a short number.
  set_aside(answer_path(run_dir, agent), '~');
}

}  // namespace asymdpop
