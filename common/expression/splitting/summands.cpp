#include "common/expression/splitting/summands.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "common/expression/splitting/folds.h"
#include "common/expression/splitting/traced_lists.h"

namespace asymdpop::expression {
namespace {

using Node = Trace::Node;
using Formulas = std::vector<Object>;

// A condition, and whether it must be true or false.
struct Claim {
  Object condition;
  bool truth = true;
};
using Claims = std::vector<Claim>;

class Decomposer {
 public:
  explicit Decomposer(Trace& trace)
      : trace_(trace),
        forbidden_(std::numeric_limits<double>::infinity() *
                   (trace.reading().objective() == Objective::minimize ? 1 : -1)) {}

  Formulas costs_of(const Object& cost) {
    Formulas costs;
    Formulas waiting = terms_of(cost, 0);
    for (std::ranges::reverse(waiting); !waiting.empty();) {
      const Object term = waiting.back();
      waiting.pop_back();
      const Node* choice = trace_.node_of(term);
      if (!is_choice(choice) || !choice->is_wide ||
          (!forbids(*choice, 1) && !forbids(*choice, 2))) {
        costs.push_back(term);
        continue;
      }
      const Formulas rules = penalties_of({choice->operands[0], !forbids(*choice, 1)});
      costs.insert(costs.end(), rules.begin(), rules.end());
      const Formulas rest = terms_of(choice->operands[forbids(*choice, 1) ? 2 : 1], 0);
      waiting.insert(waiting.end(), rest.rbegin(), rest.rend());
    }
    return costs;
  }

  Formulas penalties_of(const Claim& claim) {
    Formulas penalties;
    for (const Claim& part : parts_of(claim, 0)) {
      penalties.push_back(trace_.choose(condition_of(part), kZero, forbidden_));
    }
    return penalties;
  }

 private:
  bool forbids(const Node& choice, std::size_t arm) const {
    return is_identical(choice.operands[arm], forbidden_);
  }

  // A sum is nested to the left as deep as it is long, so only its right operands are recursed
  // into.
  Formulas terms_of(Object sum, std::size_t depth) {
    std::vector<const Node*> additions;
    for (const Node* node = nullptr;
         is_sum(node = trace_.node_of(sum)) && node->inputs.size() != 1;) {
      additions.push_back(node);
      sum = node->operands[0];
    }
    Formulas terms = depth < kMostNesting ? terms_of_product(sum, depth + 1) : Formulas{sum};
    for (auto addition = additions.rbegin(); addition != additions.rend(); ++addition) {
      const Object& right = (*addition)->operands[1];
      for (const Object& term :
           depth < kMostNesting ? terms_of(right, depth + 1) : Formulas{right}) {
        terms.push_back(is_operation(*addition, Operator::add)
                            ? term
                            : infallible(trace_, trace_.call(kMinus, {term})));
      }
    }
    trace_.reading().spend_steps(10 * terms.size());
    return terms;
  }

  // Multiplies out a narrow factor, divisor or condition.
  Formulas terms_of_product(const Object& product, std::size_t depth) {
    const Node* node = trace_.node_of(product);
    if (node == nullptr || !node->is_wide) return {product};
    const Formulas& operands = node->operands;
    Formulas terms;
    const auto distribute_over = [&](std::size_t wide) {
      for (const Object& term : terms_of(operands[wide], depth)) {
        Formulas narrowed = operands;
        if (is_choice(node)) narrowed[3 - wide] = kZero;
        narrowed[wide] = term;
        terms.push_back(trace_.make(node->head, std::move(narrowed)));
        // A division fails only where that of the whole sum would.
        if (!is_operation(node, Operator::divide)) infallible(trace_, terms.back());
      }
    };
    const auto is_narrow = [&](std::size_t operand) { return !trace_.is_wide(operands[operand]); };
    const bool multiplies = is_operation(node, Operator::multiply);
    if (is_call(node, Role::minus) ||
        ((multiplies || is_operation(node, Operator::divide)) && is_narrow(1))) {
      distribute_over(0);
    } else if (multiplies && is_narrow(0)) {
      distribute_over(1);
    } else if (is_choice(node) && is_narrow(0)) {
      distribute_over(1);
      distribute_over(2);
    }
    return terms.size() > (is_choice(node) ? 2 : 1) ? terms : Formulas{product};
  }

  Object condition_of(const Claim& claim) {
    return claim.truth ? claim.condition : trace_.negate(claim.condition);
  }

  // Returns claims that all hold just where this one does.
  Claims parts_of(const Claim& whole, std::size_t depth) {
    Claims parts;
    for (Claims waiting{whole}; !waiting.empty();) {
      const Claim claim = waiting.back();
      waiting.pop_back();
      trace_.reading().spend_steps(10);
      const Node* node = trace_.node_of(claim.condition);
      const Claims smaller = node != nullptr && depth < kMostNesting
                                 ? divide(*node, claim.truth, depth + 1)
                                 : Claims();
      if (smaller.empty()) parts.push_back(claim);
      waiting.insert(waiting.end(), smaller.rbegin(), smaller.rend());
    }
    return parts;
  }

  Claims divide(const Node& node, bool truth, std::size_t depth) {
    const Formulas& operands = node.operands;
    if (is_call(&node, Role::truth) || is_call(&node, Role::negation)) {
      return {{operands[0], truth == is_call(&node, Role::truth)}};
    }
    // In `x != 0 and y / x > 2`, the first part guards the second and adds no variable.
    if (!node.is_wide &&
        trace_.inputs_of(operands.empty() ? kZero : operands.back()) == node.inputs) {
      return {};
    }
    if (node.head.kind == (truth ? Term::Kind::all : Term::Kind::any)) {
      return {{operands[0], truth}, {operands[1], truth}};
    }
    if (node.head.kind == (truth ? Term::Kind::any : Term::Kind::all)) {
      return unless({operands[0], truth}, {operands[1], truth}, depth);
    }
    if (is_choice(&node)) {
      for (const std::size_t arm : {1, 2}) {
        if (is_unknown(operands[arm])) continue;
        const Claim other{operands[3 - arm], truth};
        if (is_true(operands[arm]) != truth) return {{operands[0], arm == 2}, other};
        if (is_unknown(other.condition)) return unless({operands[0], arm == 1}, other, depth);
      }
      return {};
    }
    if (node.head.kind != Term::Kind::chain) return {};
    const Claims bounds = bounds_on_each(node, truth);
    return bounds.empty() ? differences(node, truth) : bounds;
  }

  // `a or (b and c)` is `(a or b) and (a or c)`, which helps if a is narrow.
  Claims unless(const Claim& excuse, const Claim& claim, std::size_t depth) {
    if (trace_.is_wide(excuse.condition)) return {};
    Claims parts = parts_of(claim, depth);
    if (parts.size() == 1) return {};
    for (Claim& part : parts) part = {trace_.either(condition_of(excuse), condition_of(part))};
    return parts;
  }

  // `max(a, b) <= 5` is `a <= 5 and b <= 5`.
  Claims bounds_on_each(const Node& comparison, bool truth) {
    const Operator operation = comparison.head.operators[0];
    const bool is_less = operation == Operator::less || operation == Operator::less_or_equal;
    if (!is_less && operation != Operator::greater && operation != Operator::greater_or_equal) {
      return {};
    }
    for (const std::size_t side : {0, 1}) {
      const Node* extreme = trace_.node_of(comparison.operands[side]);
      const bool is_bounded_above = (is_less == (side == 0)) == truth;
      if (!is_call(extreme, is_bounded_above ? Role::greatest : Role::least) ||
          extreme->operands.size() != 2) {
        continue;
      }
      // Sets and NaN have no proper order.
      const auto is_ordered = [this](const Object& item) {
        return range_of(trace_, item).is_only(Range::number | Range::text);
      };
      if (!std::ranges::all_of(extreme->operands, is_ordered) ||
          !is_ordered(comparison.operands[1 - side]))
        return {};
      Claims bounds;
      for (const Object& item : extreme->operands) {
        Formulas operands = comparison.operands;
        operands[side] = item;
        bounds.push_back(
            {infallible(trace_, trace_.apply(operation, operands[0], operands[1])), truth});
      }
      return bounds;
    }
    return {};
  }

  // `len({a, b, c}) == 3` is `a != b and a != c and b != c`.
  Claims differences(const Node& comparison, bool truth) {
    const Node* length = trace_.node_of(comparison.operands[0]);
    const bool wants_all = truth ? is_operation(&comparison, Operator::equal) ||
                                       is_operation(&comparison, Operator::greater_or_equal)
                                 : is_operation(&comparison, Operator::not_equal) ||
                                       is_operation(&comparison, Operator::less);
    if (!wants_all || !is_call(length, Role::length)) return {};
    Formulas items;
    Object set = length->operands[0];
    for (const Node* node = nullptr; is_operation(node = trace_.node_of(set), Operator::set_union);
         set = node->operands[0]) {
      const Node* one = trace_.node_of(node->operands[1]);
      if (one == nullptr || one->head.kind != Term::Kind::container || one->operands.size() != 1) {
        return {};
      }
      items.push_back(one->operands[0]);
    }
    if (is_unknown(set) || is_true(set) ||
        !is_identical(comparison.operands[1], std::int64_t{std::ssize(items)})) {
      return {};
    }
    Claims claims;
    for (std::size_t first = items.size(); first-- > 0;) {
      for (std::size_t second = first; second-- > 0;) {
        claims.push_back(
            {infallible(trace_, trace_.apply(Operator::not_equal, items[first], items[second]))});
      }
    }
    return claims;
  }

  Trace& trace_;
  const Object forbidden_;
};

}  // namespace

std::vector<Object> summands_of(Trace& trace, const Object& formula, bool is_rule) {
  Decomposer decomposer(trace);
  return is_rule ? decomposer.penalties_of({as_condition(trace, formula)})
                 : decomposer.costs_of(formula);
}

Object infallible(Trace& trace, Object operation) {
  if (range_of(trace, operation).may_fail) throw untraceable("its terms cannot be computed apart");
  return operation;
}

}  // namespace asymdpop::expression
