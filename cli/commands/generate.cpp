#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <memory>

#include "cli/console/command.h"
#include "cli/save/save.h"
#include "tools/generators/kinds.h"

namespace asymdpop {
namespace {

struct GenerateCall {
  std::string kind;
  GeneratorParameters parameters;
  Destination destination;
  std::vector<std::string> given;  // Only some kinds take these parameters.
};

int generate(GenerateCall call) {
  const std::vector<ProblemKind> kinds = problem_kinds();
  const ProblemKind& kind = *std::ranges::find(kinds, call.kind, &ProblemKind::name);
  for (const std::string& parameter : call.given) {
    if (std::ranges::count(kind.parameters, parameter) > 0) continue;
    throw bad_input("--{} does not apply to '{}'; it takes --{} --domain --seed", parameter,
                    kind.name, fmt::join(kind.parameters, " --"));
  }
  prepare(call.destination);
  save(kind.make(call.parameters), call.destination);
  return 0;
}

std::vector<Option> options_of(GenerateCall& call) {
  constexpr std::uint64_t kMost = 100'000;
  const auto for_some = [&call](Option option) {
    option.accept = [&call, name = option.name, accept = option.accept](const std::string& text) {
      accept(text);
      call.given.push_back(name.substr(2));
    };
    return option;
  };
  std::vector<std::string> kinds;
  for (const ProblemKind& kind : problem_kinds()) kinds.push_back(kind.name);
  GeneratorParameters& parameters = call.parameters;
  return {
      choice_option("KIND", "The kind of problem", kinds, call.kind),
      for_some(count_option("--agents", "Agents; 8 by default", 1, kMost, parameters.agents)),
      count_option("--domain", "Values of each variable; 3 by default", 1, kMost,
                   parameters.domain),
      for_some(number_option("--density", "P",
                             "The share of pairs that are constrained; 0.25 by default", 0, 1,
                             parameters.density)),
      for_some(number_option("--tightness", "P",
                             "For maxdcsp, the share of entries that cost 1; 0.5 by default", 0, 1,
                             parameters.tightness)),
      for_some(count_option("--width",
                            "For band and scale-free, the edges that each agent adds; 2 by default",
                            1, kMost, parameters.width)),
      for_some(count_option("--rows", "For grid; 4 by default", 1, kMost, parameters.rows)),
      for_some(count_option("--columns", "For grid; 4 by default", 1, kMost, parameters.columns)),
      for_some(count_option("--meetings", "For meetings; as many as agents by default", 1, kMost,
                            parameters.meetings)),
      count_option("--seed", "The same seed gives the same problem; 1 by default", 0,
                   std::numeric_limits<std::uint64_t>::max(), parameters.seed),
      text_option("--out", "FILE", "A new file; standard output by default", call.destination.path),
      format_option(call.destination)};
}

Command generate_command() {
  const auto call = std::make_shared<GenerateCall>();
  return {.name = "generate",
          .summary = "Make a seeded random problem",
          .example =
              "asymdpop generate random --agents 16 --density 0.25 --out random.yaml\n"
              "asymdpop generate meetings --domain 5 | asymdpop solve -",
          .options = options_of(*call),
          .run = [call] { return generate(*call); }};
}

const Registration kGenerateCommand(60, generate_command);

}  // namespace
}  // namespace asymdpop
