#include "common/tree/scope.h"

#include <bit>

namespace asymdpop {

void Scope::insert(Rank variable) {
  if (empty() || variable > deepest()) {
    variables_.push_back(variable);
  } else if (!contains(variable)) {
    variables_.insert(std::ranges::lower_bound(variables_, variable), variable);
  }
  sketch_ |= bit(variable);
}

void Scope::erase(Rank variable) {
  if (!contains(variable)) return;
  variables_.erase(std::ranges::lower_bound(variables_, variable));
  std::uint64_t sketch = 0;
  for (const Rank other : *this) sketch |= bit(other);
  sketch_ = sketch;
}

void Scope::unite(const Scope& other) {
  if (other.empty()) return;
  const Rank first = empty() ? *other.begin() : std::min(*begin(), *other.begin());
  const Rank last = empty() ? other.deepest() : std::max(deepest(), other.deepest());
  if (last - first >= 64) {
    for (const Rank variable : other) insert(variable);
    return;
  }
  // Within 64 ranks each bit of a sketch stands for one variable, so the union can be read off.
  if ((other.sketch_ & ~sketch_) == 0) return;
  sketch_ |= other.sketch_;
  std::uint64_t bits = std::rotr(sketch_, static_cast<int>(first % 64));
  variables_.resize(std::popcount(bits), boost::container::default_init);
  for (Rank& variable : variables_) {
    variable = first + std::countr_zero(bits);
    bits &= bits - 1;
  }
}

Scope Scope::without(const Scope& other) const {
  Scope rest;
  for (const Rank variable : *this) {
    if (!other.contains(variable)) rest.insert(variable);
  }
  return rest;
}

double VariableFacts::cells(const Scope& scope) const {
  double product = 1;
  for (const Rank variable : scope) product *= size[variable];
  return product;
}

std::uint32_t VariableFacts::dimensions(const Scope& scope) const {
  return std::ranges::count_if(scope, [this](Rank variable) { return size[variable] > 1; });
}

Scope VariableFacts::cuts_in(const Scope& scope) const {
  Scope cuts;
  for (const Rank variable : scope) {
    if (is_cut(variable)) cuts.insert(variable);
  }
  return cuts;
}

Rank VariableFacts::deepest_site(const Scope& scope, Rank root) const {
  Rank deepest = root;
  for (const Rank variable : scope) {
    if (!is_cut(variable)) deepest = std::max(deepest, site[variable]);
  }
  return deepest;
}

}  // namespace asymdpop
