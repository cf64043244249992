#include "coordinator/planner/plan.h"

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cli/run/plan_view.h"
#include "cluster/planning/whole_problem.h"
#include "coordinator/core/plan_json.h"

namespace asymdpop {
namespace {

constexpr int kPlanFormatVersion = 1;

struct PlanCall {
  ProblemSource source;
  wire::Settings settings;
  bool json = false;
  bool dot = false;
};

Json status_json(std::string_view status, const std::optional<Error>& error) {
  return {{"format_version", kPlanFormatVersion},
          {"status", status},
          {"error", error ? Json(error->what()) : Json()}};
}

int plan(const PlanCall& call) {
  if (call.json && call.dot) throw bad_input("--json and --dot both print the plan; choose one");
  const Problem problem = call.source.read();
  PhaseProgress progress;
  const Plan made = plan_problem(problem, call.settings, progress.callback());
  progress.clear();

  if (call.json) {
    Json json = status_json(made.refusal ? "too_large" : "planned", made.refusal);
    json.update(to_json(made));
    print_output(to_line(json) + '\n');
  } else {
    print_output(call.dot ? plan_as_dot(made) : plan_as_text(made));
  }
  if (made.refusal) print_warning(fmt::format("solve would refuse: {}", made.refusal->what()));
  return 0;
}

Command plan_command() {
  const auto call = std::make_shared<PlanCall>();
  return {.name = "plan",
          .summary = "Show the pseudo-tree and what solving would take, without solving",
          .example =
              "asymdpop plan examples/wifi.yaml\n"
              "asymdpop plan problem.xml --dot | dot -Tsvg > tree.svg",
          .options = concatenate(
              {source_options(call->source),
               plan_options(call->settings),
               {flag("--dot", "Print the tree for Graphviz", call->dot), json_option(call->json)}}),
          .run = [call] { return plan(*call); },
          .print_json_error =
              [](const Error& error) {
                print_output(to_line(status_json(to_string(error.status()), error)) + '\n');
              }};
}

const Registration kPlanCommand(20, plan_command);

}  // namespace
}  // namespace asymdpop
