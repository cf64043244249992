#include <algorithm>
#include <array>
#include <limits>
#include <memory>

#include "cli/console/command.h"
#include "common/formats/input/words.h"
#include "tools/generators/generators.h"
#include "tools/generators/save.h"

namespace asymdpop {
namespace {

struct GenerateCall {
  std::string kind;
  std::uint64_t agents = 8;
  std::uint64_t domain = 3;
  double density = 0.25;
  double tightness = 0.5;
  std::uint64_t width = 2;
  std::uint64_t rows = 4;
  std::uint64_t columns = 4;
  std::uint64_t meetings = 0;  // One for each person.
  std::uint64_t seed = 1;
  Destination destination;
  std::vector<std::string> given;  // Those of the options that only some kinds take.
};

struct Kind {
  std::string_view name;
  std::string_view options;
  Problem (*make)(const GenerateCall&);
};

constexpr std::array<Kind, 9> kKinds{{
    {"random", "--agents --density",
     [](const GenerateCall& c) { return random_adcop(c.agents, c.domain, c.density, c.seed); }},
    {"maxdcsp", "--agents --density --tightness",
     [](const GenerateCall& c) {
       return asymmetric_maxdcsp(c.agents, c.domain, c.density, c.tightness, c.seed);
     }},
    {"meetings", "--agents --meetings",
     [](const GenerateCall& c) {
       return meeting_scheduling(c.agents, c.meetings > 0 ? c.meetings : c.agents, c.domain,
                                 c.seed);
     }},
    {"channels", "--agents --density",
     [](const GenerateCall& c) {
       return channel_allocation(c.agents, c.domain, c.density, c.seed);
     }},
    {"colouring", "--agents --density",
     [](const GenerateCall& c) { return graph_colouring(c.agents, c.domain, c.density, c.seed); }},
    {"grid", "--rows --columns",
     [](const GenerateCall& c) { return grid_adcop(c.rows, c.columns, c.domain, c.seed); }},
    {"band", "--agents --width",
     [](const GenerateCall& c) { return band_adcop(c.agents, c.width, c.domain, c.seed); }},
    {"clique", "--agents",
     [](const GenerateCall& c) { return clique_adcop(c.agents, c.domain, c.seed); }},
    {"scale-free", "--agents --width",
     [](const GenerateCall& c) { return scale_free_adcop(c.agents, c.width, c.domain, c.seed); }},
}};

int generate(GenerateCall call) {
  const Kind& kind = *std::ranges::find(kKinds, call.kind, &Kind::name);
  for (const std::string& option : call.given) {
    if (std::ranges::count(split_words(kind.options), option) > 0) continue;
    throw bad_input("{} does not apply to '{}'; it takes {} --domain --seed", option, kind.name,
                    kind.options);
  }
  prepare(call.destination);
  save(kind.make(call), call.destination);
  return 0;
}

std::vector<Option> options_of(GenerateCall& call) {
  constexpr std::uint64_t kMost = 100'000;
  const auto for_some = [&call](Option option) {
    option.accept = [&call, name = option.name, accept = option.accept](const std::string& text) {
      accept(text);
      call.given.push_back(name);
    };
    return option;
  };
  std::vector<std::string> kinds;
  kinds.reserve(kKinds.size());
  for (const Kind& kind : kKinds) kinds.emplace_back(kind.name);
  return {
      choice_option("KIND", "The kind of problem", kinds, call.kind),
      for_some(count_option("--agents", "Agents; 8 by default", 1, kMost, call.agents)),
      count_option("--domain", "Values of each variable; 3 by default", 1, kMost, call.domain),
      for_some(number_option("--density", "P",
                             "The share of pairs that are constrained; 0.25 by default", 0, 1,
                             call.density)),
      for_some(number_option("--tightness", "P",
                             "For maxdcsp, the share of entries that cost 1; 0.5 by default", 0, 1,
                             call.tightness)),
      for_some(count_option("--width",
                            "For band and scale-free, the edges that each agent adds; 2 by default",
                            1, kMost, call.width)),
      for_some(count_option("--rows", "For grid; 4 by default", 1, kMost, call.rows)),
      for_some(count_option("--columns", "For grid; 4 by default", 1, kMost, call.columns)),
      for_some(count_option("--meetings", "For meetings; as many as agents by default", 1, kMost,
                            call.meetings)),
      count_option("--seed", "The same seed gives the same problem; 1 by default", 0,
                   std::numeric_limits<std::uint64_t>::max(), call.seed),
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
