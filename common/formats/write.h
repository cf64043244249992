#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/problem/problem.h"

namespace asymdpop {

// The parts of a shared constraint go to different agents, so their files must have the tables.
enum class SharedParts { restored, as_tables };

// Returns a problem file that reads back as the same problem, or the same share of one. Functions
// keep their expressions. It ends in a line feed, so that more top-level keys can be appended.
std::string write_yaml(const Problem& problem, SharedParts shared_parts = SharedParts::restored);

// Writes the same keys as JSON, with `Infinity` for what is forbidden, as Python does.
std::string write_json(const Problem& problem);

// A file's text, and what the format could not hold.
struct Written {
  std::string text;
  std::vector<std::string> warnings;
};

// These three take no limits.

// Writes XCSP 2.1 as FRODO reads it. Values that are not whole numbers become their positions.
Written write_xcsp(const Problem& problem);

// Writes XDisCSP, in which the two private sides of an edge are one relation.
Written write_xdiscsp(const Problem& problem);

// Writes toulbar2's format, which has no agents and minimises whole costs of at least 0. If the
// costs had to change, the first word of the file ends in the way back, as in ";cost=-(w-120)/100".
Written write_wcsp(const Problem& problem);

// No file that is written here has a WCSP's bound on the total. Returns a warning if that matters.
std::optional<std::string> loss_of_bound(const Problem& problem);

// Returns "yaml", "json", "xcsp", "xdiscsp" and "wcsp".
std::vector<std::string> format_names();

// Requires that `format` is one of `format_names()`.
Written write_problem(Problem problem, std::string_view format);

}  // namespace asymdpop
