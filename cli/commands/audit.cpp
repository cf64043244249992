#include "tools/audit/audit.h"

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/audit/audit_text.h"
#include "cli/audit/options.h"
#include "cli/console/events.h"
#include "cli/console/terminal.h"
#include "cli/logs/options.h"
#include "cli/run/options.h"
#include "tools/audit/audit_json.h"

namespace asymdpop {
namespace {

struct AuditCall {
  std::string run;
  std::uint64_t round = 0;
  privacy::ProblemReader problem;
  bool all = false;
  bool differences = false;
  bool json = false;
};

int audit(const AuditCall& call) {
  const RecordedRun run(call.run, call.round);
  run.require_logs();
  const privacy::Audit made = privacy::audit_run(run, call.problem);
  print_output(call.json ? to_line(privacy::audit_as_json(made, call.differences)) + '\n'
                         : privacy::audit_as_text(made, call.all, call.differences));
  return 0;
}

Command audit_command() {
  const auto call = std::make_shared<AuditCall>();
  return {
      .name = "audit",
      .summary = "Measure what the agents of a run could learn of each other's costs",
      .example =
          "asymdpop solve examples/wifi.yaml --log-payloads && asymdpop audit\n"
          "asymdpop audit my-run --problem cafe/agent.yaml",
      .options = {run_argument(call->run), round_option(call->round),
                  privacy::problem_option(call->problem),
                  flag("--all", "List every agent and exposed constraint", call->all),
                  flag("--differences", "Show what the others computed of each exposed constraint",
                       call->differences),
                  json_option(call->json), events_option()},
      .run = [call] { return audit(*call); },
      .print_json_error = print_inspection_error};
}

const Registration kAuditCommand(42, audit_command);

}  // namespace
}  // namespace asymdpop
