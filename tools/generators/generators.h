#pragma once

#include <cstddef>
#include <cstdint>

#include "common/problem/problem.h"

// Seeded problems that are the same on every platform. Counts must be at least 1, and `density`
// and `tightness` from 0 to 1. A problem over the readers' limits is a `too_large` Error.
namespace asymdpop {

// In the next five, agent a1 has the variable x1 with the values 1 to `domain`, and each end of
// an edge has a private table of whole costs from 0 to 100.

// This is the paper's random ADCOP, on a connected graph with floor(density * n(n-1)/2) edges.
Problem random_adcop(std::size_t agents, std::size_t domain, double density, std::uint64_t seed);
Problem grid_adcop(std::size_t rows, std::size_t columns, std::size_t domain, std::uint64_t seed);
// Each agent is constrained with the next `width`.
Problem band_adcop(std::size_t agents, std::size_t width, std::size_t domain, std::uint64_t seed);
Problem clique_adcop(std::size_t agents, std::size_t domain, std::uint64_t seed);
// Each new agent is constrained with `links` earlier ones, chosen by their degree.
Problem scale_free_adcop(std::size_t agents, std::size_t links, std::size_t domain,
                         std::uint64_t seed);

// This is the paper's asymmetric MaxDCSP. It is like `random_adcop`, but each private entry is 1
// with probability `tightness`, else 0.
Problem asymmetric_maxdcsp(std::size_t agents, std::size_t domain, double density, double tightness,
                           std::uint64_t seed);

// On the graph of `random_adcop`, two neighbours of one colour have a shared cost of 1.
Problem graph_colouring(std::size_t agents, std::size_t colours, double density,
                        std::uint64_t seed);

// Access points stand in a square, and the closest pairs interfere. Each privately pays for a
// neighbour on its own channel, less for one or two channels away, and more for a close one.
Problem channel_allocation(std::size_t agents, std::size_t channels, double density,
                           std::uint64_t seed);

// There is a variable for each meeting of two or three people. Each person has a private cost for
// each slot, and privately pays 100 for two of their meetings in one slot.
Problem meeting_scheduling(std::size_t people, std::size_t meetings, std::size_t slots,
                           std::uint64_t seed);

}  // namespace asymdpop
