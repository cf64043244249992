#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

namespace asymdpop {

struct Structure;

// As k_p or k_e: no limit.
inline constexpr std::uint32_t kAll = std::numeric_limits<std::uint32_t>::max();

enum class Propagation {
  table_sets,    // A set of tables per tree edge.
  single_table,  // One table per tree edge.
  search,        // Partial assignments; there is no schedule to predict.
};

// The nodes that a node may send to.
enum class Reach { tree_edges, neighbours, whole_tree };

// What the coordinator must know of an algorithm to plan for it.
struct AlgorithmTraits {
  std::string_view name;
  Propagation propagation = Propagation::table_sets;
  Reach reach = Reach::tree_edges;
  // Holders hand each function to the lowest variable of its scope before anything else.
  bool hands_down = false;
  // Its nodes put their functions under pads in sealed mode. Otherwise that mode is refused.
  bool can_be_sealed = false;
  // If set, recasts the problem before a tree is chosen.
  void (*reformulate)(Structure&) = nullptr;
};

// An algorithm with its parameters.
struct Strategy {
  AlgorithmTraits algorithm;
  std::uint32_t kp = 3;
  std::uint32_t ke = 1;
  bool sealed = false;
};

}  // namespace asymdpop
