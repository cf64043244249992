#include <memory>
#include <nlohmann/json.hpp>

#include "cli/audit/options.h"
#include "cli/console/terminal.h"
#include "cli/logs/options.h"
#include "common/base/text.h"
#include "tools/audit/audit.h"
#include "tools/report/page.h"
#include "tools/report/page_data.h"

namespace asymdpop {
namespace {

struct ReportCall {
  std::string run;
  std::uint64_t round = 0;
  privacy::ProblemReader problem;
  std::string out;
  bool cells = false;
};

int report(const ReportCall& call) {
  const RecordedRun run(call.run, call.round);
  run.require_logs();
  if (call.cells) run.require_payloads();
  const std::filesystem::path path =
      call.out.empty() ? run.folder() / "report.html" : std::filesystem::path(call.out);
  const Json data = page_data(run, call.problem, call.cells);
  write_page(path, data,
             call.cells || data.contains("own") ? Access::owner_only : Access::everyone);
  print_output(printable(path.string()) + '\n');
  flush_output();
  for (const Json& gap : data.at("gaps")) print_note(gap.get<std::string>());
  return 0;
}

Command report_command() {
  const auto call = std::make_shared<ReportCall>();
  return {.name = "report",
          .summary = "Write a web page about a run: its answer, tree, timeline and privacy",
          .example =
              "asymdpop report\n"
              "xdg-open \"$(asymdpop report my-run --cells)\"",
          .options = {run_argument(call->run), round_option(call->round),
                      privacy::problem_option(call->problem),
                      text_option("--out", "FILE", "Where to write (default: RUN_DIR/report.html)",
                                  call->out),
                      flag("--cells", "Include the private cells of tables, for your eyes only",
                           call->cells)},
          .run = [call] { return report(*call); }};
}

const Registration kReportCommand(41, report_command);

}  // namespace
}  // namespace asymdpop
