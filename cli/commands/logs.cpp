#include <memory>
#include <nlohmann/json.hpp>

#include "cli/console/terminal.h"
#include "cli/logs/listing.h"
#include "cli/logs/options.h"
#include "cli/logs/summary.h"
#include "tools/logs/follow.h"
#include "tools/logs/logs_json.h"

namespace asymdpop {
namespace {

struct LogsCall {
  std::string run;
  std::uint64_t round = 0;
  ListingOptions listing;
  bool summary = false;
  bool follows = false;
};

Option repeated_option(std::string name, std::string value_name, std::string help,
                       std::vector<std::string>& target) {
  return {.name = std::move(name),
          .value_name = std::move(value_name),
          .help = std::move(help),
          .takes = Option::Takes::many,
          .accept = [&target](const std::string& value) { target.push_back(value); }};
}

void print_summary(const RecordedRun& run, const ListingOptions& options) {
  const Traffic traffic = count_traffic(run, make_timeline(run), options.selection);
  print_output(options.json
                   ? to_line(summary_as_json(traffic, find_standstill(run), run.gaps())) + '\n'
                   : traffic_as_text(traffic));
}

int logs(LogsCall& call) {
  ListingOptions& options = call.listing;
  if (call.summary && (call.follows || options.cells)) {
    throw bad_input("--summary prints only totals; leave out --follow and --cells");
  }
  options.selection.with_routine |= options.json && !call.summary;
  RecordedRun run(call.run, call.round);
  LogListing listing(run, options);
  if (call.follows) follow(run, [&listing] { listing.print_new(Logs::growing); });
  run.require_logs();
  options.selection.check_names(run);
  if (options.cells) run.require_payloads();
  if (call.summary) {
    print_summary(run, options);
  } else {
    listing.print_new(Logs::complete);
    if (!listing.has_printed()) {
      print_note("No line matches; 'logs --summary --all' lists the types.");
    }
  }
  if (!options.json) {
    print_output(standstill_as_text(find_standstill(run), options.selection.with_routine));
  }
  flush_output();
  for (const std::string& gap : run.gaps()) print_note(gap);
  return 0;
}

Command logs_command() {
  const auto call = std::make_shared<LogsCall>();
  ListingOptions& listing = call->listing;
  Selection& selection = listing.selection;
  return {
      .name = "logs",
      .summary = "Show the messages of a run, merged across its agents",
      .example =
          "asymdpop logs\n"
          "asymdpop logs --agent cafe --type UTILSET --cells\n"
          "asymdpop logs my-run --summary",
      .options =
          {run_argument(call->run), round_option(call->round),
           repeated_option("--agent", "NAME", "Only this agent's messages and events",
                           selection.agents),
           repeated_option("--peer", "NAME", "Only messages with this party at the other end",
                           selection.peers),
           repeated_option("--type", "TYPE", "Only messages or events of this type, such as VALUE",
                           selection.types),
           flag("--all", "Also the coordinator's messages and routine events",
                selection.with_routine),
           flag("--cells", "Show the cells of tables, for a run with --log-payloads",
                listing.cells),
           count_option("--rows", "With --cells, the most rows of a table (default 30)", 1,
                        UINT32_MAX, listing.most_rows),
           flag("--summary", "Print totals per agent and per link", call->summary),
           flag("--follow", "Print lines as they are written, until the run ends", call->follows),
           flag("--json", "Print JSON: an object per line, or one for --summary", listing.json)},
      .run = [call] { return logs(*call); },
      .print_json_error = print_inspection_error};
}

const Registration kLogsCommand(40, logs_command);

}  // namespace
}  // namespace asymdpop
