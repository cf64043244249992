#include "common/expression/splitting/limits.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/expression/splitting/linear_sum.h"
#include "common/expression/splitting/ties.h"

namespace asymdpop::expression {
namespace {

using Sums = std::vector<Parts::Sum>;

bool is_zero(const Object& formula) { return is_number(formula) && to_real(formula) == 0; }

// Returns the terms of sign * sum + offset, with one for each scope. The constant comes first.
Parts::Sum limit_of(const LinearSum& sum, Cost sign, Cost offset, bool is_priced = false) {
  std::vector<std::pair<Inputs, Costs>> terms{{{}, {sum.decimals, {offset}}}};
  std::map<Inputs, std::size_t> positions{{{}, 0}};
  for (const LinearSum::Addend& addend : sum.addends) {
    const auto [entry, is_new] = positions.try_emplace(addend.inputs, terms.size());
    if (is_new)
      terms.push_back({addend.inputs, {sum.decimals, std::vector<Cost>(addend.units.size())}});
    std::vector<Cost>& units = terms[entry->second].second.units;
    for (std::size_t cell = 0; cell < units.size(); ++cell)
      units[cell] += sign * addend.units[cell];
  }
  Parts::Sum limit{.is_priced = is_priced};
  for (auto& [scope, costs] : terms) {
    limit.terms.push_back({std::move(scope), std::make_shared<const Costs>(std::move(costs))});
  }
  return limit;
}

// Returns left - right. `round(sum, 2) <= 8.75` is exact if no term has more places than that.
std::optional<LinearSum> difference_of(Trace& trace, const Object& comparison, Place place) {
  const std::vector<Object>& sides = trace.node_of(comparison)->operands;
  for (const std::size_t side : {0, 1}) {
    const Trace::Node* call = trace.node_of(sides[side]);
    const Object& bound = sides[1 - side];
    if (call == nullptr || call->head.builtin != find_builtin("round") || !call->is_wide ||
        call->operands.size() != 2 || !is_whole(call->operands[1]) || !is_number(bound)) {
      continue;
    }
    const double sign = side == 0 ? 1 : -1;
    std::optional<LinearSum> sum =
        linear_sum(trace, {{call->operands[0], sign}, {bound, -sign}}, place);
    const std::int64_t places = to_whole(call->operands[1]);
    const bool is_exact =
        sum && places >= sum->decimals && places <= kMostDecimals &&
        sum->error * std::pow(10.0, places - sum->decimals) < 0.25 &&
        static_cast<double>(sum->addends.back().units[0]) / std::pow(10.0, sum->decimals) ==
            -sign * to_real(bound);
    if (is_exact) sum->error = 0;
    return is_exact ? sum : std::nullopt;
  }
  return linear_sum(trace, {{sides[0], 1}, {sides[1], -1}}, place);
}

Sums rules_for(Trace& trace, Object condition, Place place) {
  bool truth = true;
  const Trace::Node* node = nullptr;
  for (; is_call(node = trace.node_of(condition), Role::truth) || is_call(node, Role::negation);
       condition = node->operands[0]) {
    truth = truth == is_call(node, Role::truth);
  }
  if (node == nullptr || node->head.kind != Term::Kind::chain) return {};
  const Operator operation = node->head.operators[0];
  if (operation < Operator::equal || operation > Operator::greater_or_equal) return {};
  const auto allows = [&](std::int64_t difference) {
    return is_true(operate(operation, difference, std::int64_t{0})) == truth;
  };
  if (allows(-1) && allows(1)) return {};
  const std::optional<LinearSum> sum = difference_of(trace, condition, place);
  const std::optional<bool> at_ties =
      sum ? result_at_ties(trace, condition, *sum, place) : std::nullopt;
  if (!sum || !at_ties) return {};
  Sums limits;
  for (const Cost sign : {1, -1}) {
    if (!allows(sign)) limits.push_back(limit_of(*sum, sign, *at_ties == truth ? 0 : 1));
  }
  return limits;
}

Sums price_for(Trace& trace, Object cost, Place place) {
  double loss = trace.reading().objective() == Objective::minimize ? 1 : -1;
  while (const auto multiple = as_multiple(trace.node_of(cost))) {
    cost = multiple->first;
    loss *= multiple->second;
  }
  // min(0, x) is -max(0, -x).
  const Trace::Node* node = trace.node_of(cost);
  const bool is_excess =
      is_call(node, Role::greatest) ? loss >= 0 : is_call(node, Role::least) && loss <= 0;
  if (!is_excess || node->operands.size() != 2 || std::ranges::none_of(node->operands, is_zero))
    return {};
  const auto sum =
      linear_sum(trace, {{node->operands[is_zero(node->operands[0]) ? 1 : 0], loss}}, place);
  return sum ? Sums{limit_of(*sum, 1, 0, /*is_priced=*/true)} : Sums();
}

}  // namespace

std::vector<Parts::Sum> limits_of(Trace& trace, const Object& summand, Place place) {
  const Trace::Node* node = trace.node_of(summand);
  const double forbidden =
      trace.reading().objective() == Objective::minimize ? INFINITY : -INFINITY;
  const bool is_rule =
      is_choice(node) && is_zero(node->operands[1]) && is_identical(node->operands[2], forbidden);
  return is_rule ? rules_for(trace, node->operands[0], place) : price_for(trace, summand, place);
}

}  // namespace asymdpop::expression
