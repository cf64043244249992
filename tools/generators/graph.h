#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "common/base/random.h"

namespace asymdpop {

// An undirected graph. Each edge is listed once, smaller end first.
struct EdgeList {
  using Edge = std::pair<std::size_t, std::size_t>;

  std::size_t nodes = 0;
  std::vector<Edge> edges;
};

// Throws a `too_large` Error if a graph may not have so many. Each maker below checks this first.
void check_edges(std::size_t edges);

// Makes a random spanning tree, plus random edges up to floor(density * n(n-1)/2) in all.
EdgeList random_graph(std::size_t nodes, double density, Random& random);

EdgeList grid_graph(std::size_t rows, std::size_t columns);

// Each node is joined to the next `width`.
EdgeList band_graph(std::size_t nodes, std::size_t width);

// In Barabási and Albert's model, each new node joins `links` earlier ones, chosen by their degree.
EdgeList scale_free_graph(std::size_t nodes, std::size_t links, Random& random);

// Nodes lie at random points of a square, and the closest floor(density * n(n-1)/2) pairs are
// joined, the closest first.
EdgeList proximity_graph(std::size_t nodes, double density, Random& random);

}  // namespace asymdpop
