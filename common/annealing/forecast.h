#pragma once

#include "common/annealing/search_size.h"
#include "common/annealing/units.h"
#include "common/sharing/traffic.h"
#include "proto/control.pb.h"

namespace asymdpop::annealing {

// Tables are scaled in batches of about this many cells, which bounds the memory for that.
inline constexpr std::size_t kCellsScaledAtOnce = 1 << 18;

inline sharing::Carry carry_for(double comparisons, SearchSize size) {
  return comparisons <= size.most_for_tree ? sharing::Carry::tree : sharing::Carry::ripple;
}

struct SearchForecast {
  SearchSize size;
  sharing::Traffic traffic;
  double cells = 0;   // The moves price so many in all.
  double memory = 0;  // Each member takes this many bytes.
  double seconds = 0;
};

// `latency` is half the round trip between the members, in seconds.
SearchForecast forecast_search(const Shape& shape, SearchSize size, double latency);

// Returns the search that makes the most of the time and the memory, or the least one if none fits.
SearchForecast fit_search(const Shape& shape, const wire::SearchTerms& terms, double memory,
                          double latency);

}  // namespace asymdpop::annealing
