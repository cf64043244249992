#include "cluster/solver/explanation.h"

#include "common/expression/limits/forms.h"

namespace asymdpop {
namespace {

void apply_forbidden_total(Cost forbidden_total, wire::Outcome& outcome) {
  const wire::Standing& standing = outcome.best().standing();
  const bool is_optimal = outcome.status() == wire::OPTIMAL;
  if (!is_optimal && !outcome.has_best()) return;
  if ((is_optimal ? outcome.cost() : standing.cost()) < forbidden_total) return;
  if (outcome.status() == wire::FOUND) {
    outcome.set_status(wire::NOT_FOUND);
    outcome.set_error(
        "the search found nothing below the file's upper bound; give --search more time");
  } else if (is_optimal || standing.bound() >= forbidden_total) {
    outcome.set_status(wire::INFEASIBLE);
    outcome.clear_error();
  } else if (outcome.status() == wire::WITHIN_GAP) {
    outcome.set_status(wire::FAILED);
    outcome.set_error(
        "the assignment within the gap reaches the file's upper bound; give a smaller --gap");
  }
  outcome.clear_assignment();
  outcome.clear_best();
}

// Only tables can narrow a conflict down.
Problem as_tables_if_possible(const Problem& problem) {
  try {
    return expression::with_running_totals(problem);
  } catch (const Error&) {
    return problem;
  }
}

}  // namespace

void explain(const Problem& problem, double seconds, Result& result) {
  wire::Outcome& outcome = result.outcome;
  if (problem.forbidden_total) apply_forbidden_total(*problem.forbidden_total, outcome);
  if (outcome.status() == wire::INFEASIBLE) {
    result.conflict = explain_infeasible(as_tables_if_possible(problem), seconds);
  } else if (outcome.status() == wire::OPTIMAL || outcome.has_best()) {
    result.own_costs =
        own_costs(problem, positions_in(problem, outcome.has_best() ? outcome.best().assignment()
                                                                    : outcome.assignment()));
  }
}

}  // namespace asymdpop
