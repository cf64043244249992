#pragma once

#include <cstdint>
#include <optional>

#include "common/problem/cost.h"
#include "coordinator/planner/pruning/caps.h"
#include "proto/steering.pb.h"

namespace asymdpop {

// What is known of one tree's optimum.
struct Bracket {
  Cost bound = 0;
  Cost cost = kForbidden;  // This is that of the best assignment so far.
  // A search need only look below this. It is less than the cost where a gap is allowed.
  Cost goal = kForbidden;
  // The attempt is given up after this much work.
  double patience = kUnbounded;
};

// Chooses the tasks of one tree in one attempt. Under each cap it goes through the phases below.
// Once the searches have taken about as much work as larger tables would, it raises the cap. Where
// it cannot, it allows them more work, and goes back to the beam if that can be wider.
class Steering {
 public:
  // Smoothing costs much. As a rule it waits until the proof has taken a part of that, or as much
  // if the proof has closed half of the gap.
  enum class Smoothing { once_slow, at_once, at_once_and_always };

  Steering(const Caps& caps, const SearchSizes& sizes, Smoothing smoothing = Smoothing::once_slow)
      : caps_(caps), sizes_(sizes), smoothing_(smoothing) {}

  wire::Task first_task() { return build(caps_.first()); }
  // Takes the finding of the task that it chose last.
  void take(const wire::Finding& finding);
  // Requires a bound below the goal, and patience.
  wire::Task next_task(const Bracket& known);

  // Unlike the patience, this counts smoothing too.
  double work_done() const { return work_done_ + (smoothing_ ? 0 : caps_.work_of_smoothing()); }
  // The beam of new tables is worth waiting for, unless they are large and an assignment is known.
  bool can_wait(const Bracket& known) const;

  // New tables always get their beam.
  bool has_new_tables() const { return phase_ == Phase::tables; }
  bool is_out_of_patience(const Bracket& known) const {
    return !has_new_tables() && work_done_ >= known.patience;
  }

 private:
  enum class Phase {
    tables,  // They give a bound, from which slack is counted. Smoothing may make them anew.
    beam,    // Each bucket keeps only its best candidates, so a good assignment comes soon.
    dive,    // While there is no assignment, a search with no limit looks for one.
    proof,   // Then searches below a rising limit raise the bound.
  };

  // What holds under one cap. All but `tables` is blank until their finding has come.
  struct Stage {
    CapForecast tables;
    std::optional<CapForecast> larger;  // The next cap, if there is one.
    Cost table_bound = 0;
    double allowance = 0;         // A dive or a proof begins only while `spent` is below this.
    double spent = 0;             // The work of all beams, dives and proofs.
    std::uint32_t beam_rows = 0;  // The width of the last beam.
    double proven_slack = 0;      // No assignment has less.
    double work_of_proof = 0;     // It took this to show that, or 0 if no proof has ended yet.
  };

  wire::Task build(const CapForecast& tables);
  bool is_smoothing_due(const Bracket& known) const;
  wire::Task smooth(Cost cost);
  wire::Task beam(Cost limit);
  wire::Task proof(const Bracket& known);
  wire::Task search(Phase phase, Cost limit, double most_work, std::uint32_t first_rows);
  std::optional<double> work_to_prove(Cost goal) const;

  Caps caps_;
  SearchSizes sizes_;
  std::optional<Smoothing> smoothing_;     // It is there until it has been tried.
  std::optional<Stage> before_smoothing_;  // It is there while that is under way.
  Stage stage_;
  std::optional<Cost> first_bound_;  // The first tables gave this.
  Phase phase_ = Phase::tables;      // This and `limit_` are those of the task that it chose last.
  Cost limit_ = kForbidden;
  std::uint32_t sweeps_ = 0;            // Each search has a number of its own.
  double work_done_ = 0;                // All caps together, with the tables as forecast.
  double power_ = 10;                   // A proof's work grows with this power of its slack.
  Cost cost_before_beam_ = kForbidden;  // The best cost when the last beam began.
};

}  // namespace asymdpop
