#pragma once

namespace asymdpop {

// Shares a run's work between the proof and the walk through neighbourhoods, by how much of the gap
// each has closed. It outlasts attempts.
class WorkShares {
 public:
  // If it is eager, the walk comes first and gets all that it may.
  explicit WorkShares(bool is_eager) : is_eager_(is_eager) {}

  // A gain is what the cost fell by and the bound rose by.
  void count_proof(double work, double gain);
  void count_walk(double work, double gain);

  // Returns the work that is due to the walk now, or 0.
  double work_for_walk(bool has_assignment) const;

 private:
  struct Account {
    double work = 0;
    double gain = 0;
  };

  bool is_eager_;
  Account proof_;
  Account walk_;
  double walk_work_at_gain_ = 0;  // The walk had taken this much when it last gained.
};

}  // namespace asymdpop
