#include "agent/rivals/search/held_costs.h"

#include <algorithm>

#include "agent/rivals/search/bounds.h"

namespace asymdpop {

std::uint32_t value_in(const Assignment& assignment, Rank variable) {
  const auto found = assignment.find(variable);
  expect(found != assignment.end(), "its assignment lacks a variable");
  return found->second;
}

HeldCosts::HeldCosts(const NodeSetup& setup) : setup_(setup) {
  const Rank self = setup.position.self;
  for (const HeldFunction& function : setup.node.functions) {
    const Table& table = function.table;
    const Scope others = table.scope().without({self});
    const Rank other = others.empty() ? self : others.deepest();
    expect(others.size() <= 1 &&
               (other == self || std::ranges::binary_search(setup.node.neighbours, other)),
           "a function lies on no edge of its holder");
    edges_[other].terms.push_back(
        {&function, table.stride(self), other == self ? 0 : table.stride(other)});
    if (other <= self) ++terms_towards_earlier_;
    offset_ = add_costs(offset_, table.offset);
    setup.meters.note_table(table);
  }
}

Cost HeldCosts::unary(std::uint32_t value) const { return side(value, setup_.position.self, 0); }

Cost HeldCosts::side(std::uint32_t value, Rank other, std::uint32_t other_value) const {
  const auto edge = edges_.find(other);
  if (edge == edges_.end()) return 0;
  Cost sum = 0;
  for (const Term& term : edge->second.terms) {
    const Table& table = term.function->table;
    const Cost cost = table.cost(term.cell(value, other_value));
    sum = plus(sum, cost == kForbidden ? kForbidden : cost - table.offset);
    ++setup_.meters.nclo;
  }
  return sum;
}

Cost HeldCosts::least_side(std::uint32_t value, Rank other) {
  const auto edge = edges_.find(other);
  if (edge == edges_.end()) return 0;
  std::vector<Cost>& least = edge->second.least;
  if (least.empty()) {
    least.resize(setup_.plan.domain_size(setup_.position.self), kForbidden);
    const std::uint32_t other_size = setup_.plan.domain_size(other);
    for (std::uint32_t own = 0; own < least.size(); ++own) {
      for (std::uint32_t other_value = 0; other_value < other_size; ++other_value) {
        least[own] = std::min(least[own], side(own, other, other_value));
      }
    }
  }
  return least[value];
}

Cost HeldCosts::towards_earlier(std::uint32_t value, const Assignment& earlier) const {
  Cost sum = unary(value);
  for (const auto& [other, edge] : edges_) {
    if (other >= setup_.position.self) break;
    sum = plus(sum, side(value, other, value_in(earlier, other)));
  }
  return sum;
}

void HeldCosts::reveal_side(std::uint32_t value, Rank other, std::uint32_t other_value,
                            Rank reader) const {
  Disclosure& disclosure = setup_.meters.disclosure;
  if (!disclosure.is_on() || setup_.plan.hosts(reader)) return;
  const auto edge = edges_.find(other);
  if (edge == edges_.end()) return;
  for (const Term& term : edge->second.terms) {
    disclosure.reveal(*term.function, term.cell(value, other_value));
  }
}

void HeldCosts::reveal_lone_term(std::uint32_t value, const Assignment& earlier,
                                 Rank reader) const {
  if (terms_towards_earlier_ != 1) return;
  const Rank other = edges_.begin()->first;
  reveal_side(value, other, other == setup_.position.self ? 0 : value_in(earlier, other), reader);
}

}  // namespace asymdpop
