#pragma once

#include <vector>

#include "common/tree/placement.h"

namespace asymdpop {

// Of some private functions, how many there are and how many another agent could compute.
struct ExposedShare {
  std::size_t functions = 0;
  std::size_t exposed = 0;
};

struct ExposureForecast {
  std::vector<std::vector<AgentIndex>> exposed_to;  // Each function has a list.
  ExposedShare unary;                               // These are the functions of one variable.
  ExposedShare larger;
};

// Foresees, from scopes alone, which agents could compute which private functions: those that
// receive a function in readable form, with nothing that they do not know on the same variables.
class ExposureModel {
 public:
  // `structure` must outlive it.
  ExposureModel(const Structure& structure, FunctionPath path);

  // Counts the private functions that are not constants, which are those that can be exposed.
  std::size_t function_count() const { return function_count_; }

  ExposureForecast foresee(const Placement& placement) const;
  std::size_t exposed_count(const Placement& placement) const;

 private:
  std::vector<AgentIndex> readers_of(std::size_t function, const Placement& placement) const;

  const Structure& structure_;
  bool is_padded_;
  std::size_t function_count_ = 0;
  // For each function, this lists the others that may be added to it.
  std::vector<std::vector<std::size_t>> masks_;
};

}  // namespace asymdpop
