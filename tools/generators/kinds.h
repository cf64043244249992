#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/problem/problem.h"

namespace asymdpop {

struct GeneratorParameters {
  std::uint64_t agents = 8;
  std::uint64_t domain = 3;
  double density = 0.25;
  double tightness = 0.5;
  std::uint64_t width = 2;
  std::uint64_t rows = 4;
  std::uint64_t columns = 4;
  std::uint64_t meetings = 0;  // With 0, there is one for each agent.
  std::uint64_t seed = 1;
};

// A generator that can be chosen by name.
struct ProblemKind {
  std::string name;
  std::vector<std::string> parameters;  // It reads these, besides `domain` and `seed`.
  Problem (*make)(const GeneratorParameters&) = nullptr;
};

std::vector<ProblemKind> problem_kinds();

}  // namespace asymdpop
