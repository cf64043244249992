#include "cluster/party/split.h"

#include <memory>

#include "agent/registry/registry.h"
#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cluster/party/compose.h"
#include "common/base/text.h"
#include "common/formats/write.h"

namespace asymdpop {
namespace {

struct SplitCall {
  ProblemSource source;
  wire::Settings settings = default_settings();
  std::string out;
  bool stack = false;
};

int split(const SplitCall& call) {
  const std::filesystem::path out = call.out;
  if (out.empty()) throw bad_input("--out is empty; name a new folder");
  find_algorithm(call.settings);  // This throws if the options contradict each other.
  std::vector<std::string> committee;
  std::vector<Row> rows{
      {"the coordinator", (out / kCoordinatorFolder / kCoordinatorFile).string()}};
  const Problem problem = call.source.read();
  if (const std::optional<std::string> loss = loss_of_bound(problem)) print_warning(*loss);
  for (const AgentFolder& written : write_party_folders(problem, call.settings, out, call.stack)) {
    if (written.is_on_committee) committee.push_back(written.agent);
    rows.push_back({written.agent, (out / written.folder / kAgentFile).string()});
  }
  print_output(columns({"party", "file"}, rows));
  print_output(fmt::format(
      "\nGive each party its folder and nothing else, or run them all here with 'docker compose "
      "up' in {}.\n",
      printable(out.string())));
  if (!committee.empty()) {
    print_output(fmt::format("The agents give shares to {} only. Start the coordinator with{}.\n",
                             printable(list_names(committee)), privacy_options(call.settings)));
  }
  if (call.stack) {
    print_output("\nTo run them on a Docker Swarm, in that folder on a manager:\n" +
                 stack_instructions(""));
  }
  return 0;
}

Command split_command() {
  const auto call = std::make_shared<SplitCall>();
  Option out = text_option("--out", "DIR", "A new or empty folder to write to", call->out);
  out.required = true;
  return {.name = "split",
          .summary = "Write a private folder for each party, with keys and compose files",
          .example = "asymdpop split examples/wifi.yaml --out street --secure",
          .options = concatenate(
              {source_options(call->source),
               {out, flag("--stack", "Also write stack.yml, for Docker Swarm", call->stack)},
               secure_options(call->settings)}),
          .run = [call] { return split(*call); }};
}

const Registration kSplitCommand(30, split_command);

}  // namespace
}  // namespace asymdpop
