#pragma once

#include <cstdint>
#include <optional>

#include "coordinator/planner/plan.h"

namespace asymdpop {

// What the tables of one tree take under one cap. Work is as in common/tree/search_terms.h.
struct CapForecast {
  std::uint64_t cap = 0;
  double work = 0;
  double work_per_row = 0;  // A beam takes about this much for each row of its width.
  double cells_visited = 0;
  double max_table_cells = 0;
  std::uint32_t split_buckets = 0;
  bool fits = true;
};

// The caps that one tree of a pruned plan goes through, from scopes and domain sizes alone.
class Caps {
 public:
  // `plan` and `settings` must outlive it.
  Caps(const Plan& plan, const wire::Settings& settings, Rank root)
      : plan_(plan), settings_(settings), root_(root) {}

  // Returns a cap so small that its tables take no time to speak of.
  CapForecast first() const;
  // Returns a cap that takes several times the work, unless none fits or `last` splits nothing.
  std::optional<CapForecast> after(const CapForecast& last) const;
  double work_of_smoothing() const;

 private:
  CapForecast forecast(std::uint64_t cap) const;

  const Plan& plan_;
  const wire::Settings& settings_;
  Rank root_;
};

// Returns the first tables of all trees together.
CapForecast first_tables(const Plan& plan, const wire::Settings& settings);

// The sizes of a search that fit the memory of every agent.
struct SearchSizes {
  std::uint32_t batch_rows = 1;
  std::uint32_t beam_rows = 1;
  std::uint32_t remembered_rows = 0;
  bool has_room_to_spare = false;  // It is enough for smoothing and for neighbourhoods.
};

SearchSizes search_sizes(const Plan& plan, const wire::Settings& settings);

}  // namespace asymdpop
