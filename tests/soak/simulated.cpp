// usage: simulated_soak RUNS FIRST_SEED

#include <unistd.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <map>

#include "cluster/planning/neutral_agents.h"
#include "cluster/solver/own_results.h"
#include "common/base/random.h"
#include "common/formats/read.h"
#include "tests/agent/pruning/pruned_run.h"
#include "tests/agent/secure/secure_run.h"
#include "tests/support/absence.h"
#include "tests/support/brute_force.h"
#include "tests/support/changes.h"
#include "tests/support/checked_run.h"
#include "tests/support/random_model.h"
#include "tests/support/random_problem.h"
#include "tests/support/search_reference.h"

namespace asymdpop {
namespace {

constexpr std::array<std::string_view, 19> kModes{
    "absent", "absent, secure", "search",         "limits",
    "plain",  "sealed",         "secure",         "secure, own values",
    "pruned", "pruned, eager",  "pruned, limits", "running totals",
    "gnle",   "dpop",           "peav-dpop",      "syncabb",
    "atwb",   "asympt-fb",      "pt-isabb"};

struct Case {
  Problem problem;
  Problem truth;  // This has no running totals.
  SimulationOptions options;
};

Case case_for(std::string_view mode, std::uint64_t seed) {
  Case made{random_general_problem(seed)};
  if (mode.starts_with("pruned")) {
    made = {.problem = mode == "pruned, limits" ? random_problem_with_limits(seed)
                                                : random_wide_problem(seed),
            .options = tightly_pruned(seed, mode != "pruned")};
  }
  const bool has_limits = mode == "search" || mode == "limits";
  if (has_limits)
    made = {.problem = random_problem_with_limits(seed),
            .options = search_options(mode == "search" ? 3 : 0, mode == "search" ? 0.1 : 100)};
  wire::Settings& settings = made.options.settings;
  settings.set_sealed(mode == "sealed");
  settings.set_secure(has_limits || mode.find("secure") != mode.npos);
  settings.set_reveal_own(mode == "secure, own values");
  if (std::ranges::find(kModes, mode) >= std::ranges::find(kModes, "gnle")) {
    settings.set_algorithm(std::string(mode));
    if (find_algorithm(settings).traits.needs_binary_functions) {
      made.problem = random_binary_problem(seed);
    }
  }
  made.truth = made.problem;
  // Whole costs give both forms of the problem the same scale.
  for (std::uint64_t model = seed << 8; mode == "running totals"; ++model) {
    made.truth = parse_problem(random_model(model), "model");
    made.problem = parse_problem(random_model(model), "model", {.limits = {.whole_cells = 0}});
    if (decimals_of(made.problem) + decimals_of(made.truth) == 0 &&
        made.problem.variables.size() < 12) {
      break;
    }
  }
  made.problem = with_neutral_agents(made.problem, settings);
  const double chance = 0.002 * static_cast<double>(1 + Random(seed).below(20));
  made.options.delivery_seed = seed;
  made.options.faults = {.lose_message = chance,
                         .restart_agent = chance / 2,
                         .restart_coordinator = chance / 4,
                         .most = 5,
                         .lose_optional_agent = chance};
  if (mode.starts_with("absent")) {
    make_some_absent(made.problem, made.options, seed);
    made.truth = made.problem;
  }
  return made;
}

testing::AssertionResult is_right(const Case& made, const wire::Outcome& outcome) {
  if (!outcome.absent().empty()) return is_optimal_without_absent(made.truth, outcome);
  if (made.options.settings.most_population() == 0) return is_optimal(made.truth, outcome);
  const auto expected =
      search_in_the_clear(made.problem, plan_for(made.problem, made.options.settings));
  if (!expected)
    return testing::AssertionResult(outcome.status() == wire::NOT_FOUND) << outcome.error();
  return costs(made.problem, outcome.best().assignment(), true_cost(made.problem, *expected));
}

// Parties that stay go through the same faults.
CheckedRounds rounds_of(std::string_view mode, Case made, std::uint64_t seed) {
  if (mode != "plain" && mode != "sealed" && mode != "pruned" && mode != "gnle") return {};
  made.options.faults.lose_optional_agent = 0;
  return check_rounds(made.problem, made.options, seed, /*changes=*/8);
}

int soak(std::uint64_t runs, std::uint64_t seed) {
  constexpr unsigned kSecondsOfAHang = 120;
  std::map<std::string_view, std::uint64_t> faults;
  for (std::uint64_t struck = 0; struck < runs; ++seed) {
    ::alarm(kSecondsOfAHang);
    const std::string_view mode = kModes[struck % kModes.size()];
    const Case made = case_for(mode, seed);
    if (const CheckedRounds rounds = rounds_of(mode, made, seed); !rounds.verdict) {
      std::cerr << mode << ", staying: " << rounds.verdict.message() << '\n';
      return 1;
    }
    Simulation run = simulate(made.problem, made.options);
    if (run.faults >= 2 && has_used_up_its_answers(run.outcome)) continue;
    if (run.outcome.values_withheld()) gather_own_results(made.problem, run.finishes, run.outcome);
    if (const testing::AssertionResult right = is_right(made, run.outcome); !right) {
      std::cerr << mode << ", seed " << seed << ": " << right.message() << '\n';
      return 1;
    }
    faults[mode] += run.faults;
    struck += run.faults > 0 ? 1 : 0;
  }
  std::cout << runs << " simulated runs with faults gave the right answer. Faults in each mode:\n";
  for (const auto& [mode, count] : faults) std::cout << "  " << mode << ": " << count << '\n';
  return 0;
}

}  // namespace
}  // namespace asymdpop

int main(int argc, char** argv) {
  return argc == 3 ? asymdpop::soak(std::stoull(argv[1]), std::stoull(argv[2])) : 2;
}
