#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

#include "common/tree/schedule.h"

namespace asymdpop {

// A run that loses a party or a message starts again, up to this many times in all.
inline constexpr std::uint32_t kMostAttempts = 50;

struct Placement;
struct Structure;

// As k_p or k_e, this means no limit.
inline constexpr std::uint32_t kAll = std::numeric_limits<std::uint32_t>::max();

// Each mode hides more than those before it.
enum class Privacy { plain, sealed, secure };

// Returns the mode that a run's settings, or a seed, ask for.
template <typename Request>
Privacy privacy_of(const Request& request) {
  if (request.secure()) return Privacy::secure;
  return request.sealed() ? Privacy::sealed : Privacy::plain;
}

// Returns the option that asks for a mode other than the plain one.
constexpr std::string_view option_for(Privacy privacy) {
  return privacy == Privacy::secure ? "--secure" : "--sealed";
}

// The nodes that a node may send to.
enum class Reach { tree_edges, neighbours, whole_tree };

// How a function gets from its holder into a table.
enum class FunctionPath {
  in_place,     // The holder adds it to a table.
  handed_down,  // The holder sends it to the deepest variable of its scope.
  padded,       // It goes up under a one-time pad, to the first node that eliminates from it.
};

// What an algorithm states about itself, for the coordinator and the tools to go by.
struct AlgorithmTraits {
  std::string_view name;
  // Each privacy mode of an algorithm is an algorithm of its own, with the same name.
  Privacy privacy = Privacy::plain;

  // It caps its tables and searches. That is an algorithm of its own too, with the same name.
  bool prunes = false;
  // If set, this is the algorithm's pruned form.
  const AlgorithmTraits* pruned = nullptr;

  // Its nodes can keep their tables, and compute again only what new costs touch.
  bool can_reuse = false;

  // Its work depends on scopes alone, so the planner can forecast it.
  bool has_forecast = false;
  // Its nodes follow this schedule, if they eliminate variables.
  Scheduler schedule = nullptr;
  // Without a forecast, it gets the tree that is best for this algorithm. With one, the planner
  // may advise this algorithm instead of it.
  const AlgorithmTraits* stand_in = nullptr;

  Reach reach = Reach::tree_edges;
  FunctionPath function_path = FunctionPath::in_place;
  // Its messages may assign any variable of the tree, so each agent must know all their domains.
  bool names_whole_tree = false;
  // It takes only functions of one or two variables, one of which is the owner's.
  bool needs_binary_functions = false;
  // Scopes alone tell which functions another agent can compute.
  bool has_foreseeable_exposure = false;
  // It gives away costs outside tables, where the audit cannot reconstruct them.
  bool reports_single_costs = false;

  // If set, this recasts the problem before a tree is chosen.
  void (*reformulate)(Structure&) = nullptr;
  // If set, this moves eliminations further up a tree.
  void (*raise_sites)(const Structure&, Placement&) = nullptr;
};

// An algorithm with its parameters.
struct Strategy {
  AlgorithmTraits algorithm;
  std::uint32_t kp = 3;
  std::uint32_t ke = 1;
};

}  // namespace asymdpop
