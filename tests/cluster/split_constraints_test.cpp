#include <algorithm>

#include "cluster/planning/neutral_agents.h"
#include "common/expression/limits/forms.h"
#include "common/formats/read.h"
#include "tests/support/checked_run.h"
#include "tests/support/random_model.h"

namespace asymdpop {
namespace {

enum class Mode { plain, sealed, secure, pruned };

wire::Settings settings_for(Mode mode) {
  wire::Settings settings = default_settings();
  settings.set_sealed(mode == Mode::sealed);
  settings.set_secure(mode == Mode::secure);
  if (mode == Mode::pruned) {
    settings.set_prune(wire::Settings::ON);
    settings.set_most_cap(16);
  }
  return settings;
}

class SplitConstraints : public testing::TestWithParam<Mode> {};

TEST_P(SplitConstraints, HaveTheOptimumOfTheWholeTable) {
  const wire::Settings settings = settings_for(GetParam());
  int chained = 0;
  for (std::uint64_t seed = 1000; chained < 60; ++seed) {
    const std::string text = random_model(seed);
    const Problem whole = parse_problem(text, "f");
    const Problem split = parse_problem(text, "f", {.limits = {.whole_cells = 0}});
    const std::vector<Variable> all = expression::with_running_totals(split).variables;
    const auto is_large = [](const Variable& variable) { return variable.domain->size() > 12; };
    if (std::ranges::any_of(all, is_large) || all.size() > 20) continue;
    chained += all.size() > whole.variables.size() ? 1 : 0;

    Simulation run = simulate(with_neutral_agents(split, settings),
                              {.settings = settings, .delivery_seed = seed});
    const int more_places = static_cast<int>(run.outcome.decimals()) - decimals_of(whole);
    if (more_places >= 0) {
      ASSERT_EQ(run.outcome.cost() % rescale(1, more_places), 0) << text;
      run.outcome.set_cost(run.outcome.cost() / rescale(1, more_places));
    } else {
      run.outcome.set_cost(rescale(run.outcome.cost(), -more_places));
    }
    ASSERT_TRUE(is_optimal(whole, run.outcome)) << text;
    for (const wire::Finish& finish : run.finishes) {
      for (const wire::Assigned& assigned : finish.assignment()) {
        ASSERT_EQ(assigned.variable().size(), 1) << text;
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Modes, SplitConstraints,
                         testing::Values(Mode::plain, Mode::sealed, Mode::secure, Mode::pruned));

}  // namespace
}  // namespace asymdpop
