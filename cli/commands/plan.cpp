#include "coordinator/planner/plan.h"

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/console/events.h"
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
  PlanChoices choices;
  bool json = false;
  bool dot = false;
  Json pruning;  // It is printed even if the full tables have no plan.
};

Json status_json(std::string_view status, const std::optional<Error>& error) {
  return {{"format_version", kPlanFormatVersion},
          {"status", status},
          {"error", error ? Json(as_caller_would_say(error->what())) : Json()}};
}

// The plan of the full tables is shown whether or not pruning has one.
std::optional<Plan> try_pruning(const Problem& problem, const wire::Settings& settings) {
  try {
    PhaseProgress progress;
    return plan_pruning(problem, settings, progress.callback());
  } catch (const Error& error) {
    if (error.status() != Status::too_large) throw;
    return std::nullopt;
  }
}

int plan(PlanCall& call) {
  if (call.json && call.dot) throw bad_input("--json and --dot both print the plan; choose one");
  const wire::Settings settings = call.choices.settings();
  const Problem problem = call.source.read();
  const std::optional<Plan> pruned = try_pruning(problem, settings);
  if (pruned) call.pruning = pruning_json(*pruned, settings);
  const auto print_pruning = [&] {
    if (pruned && !call.json && !call.dot) print_output(pruning_as_text(*pruned, settings));
  };
  Plan made;
  try {
    PhaseProgress progress;
    made = plan_problem(problem, settings, progress.callback());
  } catch (const Error&) {
    print_pruning();
    throw;
  }

  if (call.json) {
    Json json = status_json(made.refusal ? "too_large" : "planned", made.refusal);
    json.update(to_json(made));
    json["pruning"] = call.pruning;
    print_output(to_line(json) + '\n');
  } else {
    print_output(call.dot ? plan_as_dot(made) : plan_as_text(made));
  }
  print_pruning();
  if (made.refusal) {
    print_warning(fmt::format("{}solve would refuse: {}", pruned ? "without pruning, " : "",
                              made.refusal->what()));
  }
  return 0;
}

Command plan_command() {
  const auto call = std::make_shared<PlanCall>();
  return {.name = "plan",
          .summary = "Show the pseudo-tree and what solving would take, without solving",
          .example =
              "asymdpop plan examples/wifi.yaml\n"
              "asymdpop plan problem.xml --dot | dot -Tsvg > tree.svg",
          .options = concatenate({source_options(call->source),
                                  plan_options(call->choices),
                                  {flag("--dot", "Print the tree for Graphviz", call->dot),
                                   json_option(call->json), events_option()}}),
          .run = [call] { return plan(*call); },
          .print_json_error =
              [call](const Error& error) {
                Json json = status_json(to_string(error.status()), error);
                json["pruning"] = call->pruning;
                print_output(to_line(json) + '\n');
              }};
}

const Registration kPlanCommand(20, plan_command);

}  // namespace
}  // namespace asymdpop
