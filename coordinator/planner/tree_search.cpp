#include "coordinator/planner/tree_search.h"

#include <algorithm>
#include <utility>

#include "coordinator/planner/annealing.h"
#include "coordinator/planner/orders.h"

namespace asymdpop {
namespace {

// The search may take a share of the run that it predicts, which includes starting the processes.
double seconds_allowed(const TreeScorer& scorer, const Candidate& best) {
  constexpr double kShareOfRun = 0.5;
  constexpr double kPerVariable = 3e-4;
  constexpr double kMostSeconds = 10;
  // Beyond this the run will be refused whatever a search finds, and the user should hear so soon.
  constexpr double kOutOfReachSeconds = 1e7;
  constexpr double kSecondsIfOutOfReach = 0.5;
  // A handful of variables has only a few trees, and among hundreds one move changes little.
  const double variables = std::min(50.0, static_cast<double>(scorer.graph.size()));
  const double least = kPerVariable * variables * std::min(1.0, variables / 24);
  const double run = best.forecast.seconds;
  if (run > scorer.most_useful_seconds) return least;
  const double share = run > kOutOfReachSeconds ? kSecondsIfOutOfReach : kShareOfRun * run;
  return std::min(kMostSeconds, least + share);
}

// Tells how far a search has come since this was made.
class Pace {
 public:
  explicit Pace(const TreeScorer& scorer)
      : scorer_(scorer),
        available_(scorer.seconds_left()),
        spent_before_(scorer.budget.seconds_spent()),
        nominal_before_(scorer.budget.nominal_seconds_spent()) {}

  // Reaches 1 once the search has done what `best` is worth, or what the budget can pay for.
  double progress(const Candidate& best) const {
    // Tables that do not fit call for cut variables, and then for a second search.
    constexpr double kShareBeforeCuts = 0.6;
    const double affordable = (best.excess > 1 ? kShareBeforeCuts : 1) * available_;
    const WorkBudget& budget = scorer_.budget;
    return std::max(
        (budget.nominal_seconds_spent() - nominal_before_) / seconds_allowed(scorer_, best),
        (budget.seconds_spent() - spent_before_) / affordable);
  }

 private:
  const TreeScorer& scorer_;
  double available_;
  double spent_before_;
  double nominal_before_;
};

}  // namespace

std::optional<Candidate> search_tree(TreeScorer& scorer, std::uint64_t seed) {
  constexpr int kLeastRounds = 2;
  constexpr int kMostRounds = 30;
  constexpr double kShareForHeuristics = 0.25;
  // A brief search seldom gains more than this factor on the first orders.
  constexpr double kMostImprovement = 100;
  Random random(seed);
  const Pace pace(scorer);
  std::optional<Candidate> best;
  const auto consider = [&](Order order) {
    std::optional<Candidate> next =
        scorer.assess(scorer.tree_of(std::move(order)), {},
                      best ? best->score : kMostImprovement * scorer.most_useful_seconds);
    if (next && (!best || next->score < best->score)) best = std::move(next);
  };
  consider(sweep_order(scorer.graph, random));
  consider(declared_order(scorer.graph));
  consider(degree_order(scorer.graph));
  for (int round = 0; round < kMostRounds && scorer.can_go_on(); ++round) {
    const bool has_had_enough =
        best ? round >= kLeastRounds && pace.progress(*best) > kShareForHeuristics : round > 0;
    if (has_had_enough) break;
    WorkBudget for_order = scorer.budget.part(kShareForHeuristics * scorer.seconds_left());
    consider(min_fill_order(scorer.graph, random, for_order));
    consider(sweep_order(scorer.graph, random));
  }
  if (!best) return std::nullopt;
  return anneal(scorer, std::move(*best), seed);
}

Candidate anneal(TreeScorer& scorer, Candidate start, std::uint64_t seed) {
  constexpr double kHottest = 0.25;
  constexpr double kColdest = 0.01;
  // Making a tree takes about this many times less than scoring it.
  constexpr std::uint64_t kTreesPerForecast = 12;
  Random random(seed);
  const Pace pace(scorer);
  const auto progress = [&](const Candidate& best) {
    return scorer.can_go_on() ? pace.progress(best) : 1;
  };
  const auto assess = [&](Order order, const Candidate& present,
                          double acceptable) -> std::optional<Candidate> {
    PseudoTree tree = scorer.tree_of(std::move(order));
    // In a sparse graph many moves leave the tree as it is.
    if (tree.variable == present.order) {
      scorer.budget.spend(1 + present.nominal_effort / kTreesPerForecast, present.nominal_effort);
      return std::nullopt;
    }
    std::optional<Candidate> next = scorer.assess(std::move(tree), present.cuts, acceptable);
    if (next && !present.cuts.empty() && next->excess > present.excess) next.reset();
    return next;
  };
  return anneal_order(std::move(start), kHottest, kColdest, random, progress, assess);
}

}  // namespace asymdpop
