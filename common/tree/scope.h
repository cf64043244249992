#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <vector>

namespace asymdpop {

// A node's place in the preorder of the pseudo-tree. Within a run it also names its variable.
using Rank = std::uint32_t;

inline constexpr Rank kNowhere = std::numeric_limits<Rank>::max();

// A set of variables, in rising rank. It is made for the planner, which compares millions of them.
class Scope {
 public:
  Scope() = default;
  Scope(std::initializer_list<Rank> variables) {
    for (const Rank variable : variables) insert(variable);
  }

  template <typename Range>
  static Scope of(const Range& variables) {
    Scope scope;
    for (const Rank variable : variables) scope.insert(variable);
    return scope;
  }

  const Rank* begin() const { return variables_.data(); }
  const Rank* end() const { return variables_.data() + variables_.size(); }
  std::size_t size() const { return variables_.size(); }
  bool empty() const { return variables_.empty(); }
  // Returns the variable furthest from the root. Requires a scope that is not empty.
  Rank deepest() const { return variables_.back(); }

  bool contains(Rank variable) const {
    return (sketch_ & bit(variable)) != 0 && std::binary_search(begin(), end(), variable);
  }
  bool includes(const Scope& other) const {
    return (other.sketch_ & ~sketch_) == 0 &&
           std::includes(begin(), end(), other.begin(), other.end());
  }
  bool intersects(const Scope& other) const {
    return (other.sketch_ & sketch_) != 0 &&
           std::ranges::any_of(other, [this](Rank variable) { return contains(variable); });
  }

  void insert(Rank variable);
  void erase(Rank variable);
  void unite(const Scope& other);
  Scope without(const Scope& other) const;

  bool operator==(const Scope& other) const { return std::ranges::equal(*this, other); }
  bool operator<(const Scope& other) const {
    return std::ranges::lexicographical_compare(*this, other);
  }

 private:
  static std::uint64_t bit(Rank variable) { return std::uint64_t{1} << (variable % 64); }

  boost::container::small_vector<Rank, 20> variables_;
  std::uint64_t sketch_ = 0;  // It settles most comparisons without reading the variables.
};

// What decisions on scopes need to know of each variable, by rank.
struct VariableFacts {
  // Tables cover this many values: 1 of a cut variable, and 0 of one that this party never meets.
  std::vector<std::uint32_t> size;
  // This node eliminates it. A cut variable has kNowhere.
  std::vector<Rank> site;

  bool is_cut(Rank variable) const { return site[variable] == kNowhere; }
  double cells(const Scope& scope) const;
  // Counts the variables of `scope` that have more than one value.
  std::uint32_t dimensions(const Scope& scope) const;
  Scope cuts_in(const Scope& scope) const;
  // Returns the first node on the way up that eliminates from `scope`, or `root` if none does.
  Rank deepest_site(const Scope& scope, Rank root) const;
};

}  // namespace asymdpop
