#include "common/expression/splitting/range.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/expression/splitting/search.h"

namespace asymdpop::expression {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();
constexpr Range kTruths{Range::number, 0, 1};

Range joined(const Range& one, const Range& other) {
  return {one.types | other.types, std::min(one.low, other.low), std::max(one.high, other.high),
          one.has_infinity || other.has_infinity,
          one.has_minus_infinity || other.has_minus_infinity};
}

// Beyond 2^53 a double is only near the whole number that it stands for.
Range range_of_value(const Object& value) {
  if (as_text(value) != nullptr) return {Range::text};
  if (const Container* container = as_container(value)) {
    if (container->kind == Container::Kind::list) return {Range::list};
    return {container->kind == Container::Kind::set ? Range::set : Range::other};
  }
  const double number = to_real(value);
  if (std::isnan(number)) return {Range::other};
  if (std::isinf(number)) return {Range::number, kEndless, -kEndless, number > 0, number < 0};
  const double slack = std::abs(number) < 0x1p53 ? 0 : std::abs(number) * 0x1p-50;
  return {Range::number, number - slack, number + slack};
}

std::vector<double> corners_of(const Range& range) {
  std::vector<double> corners;
  if (range.low <= range.high)
    corners = {range.low, std::clamp(0.0, range.low, range.high), range.high};
  if (range.has_infinity) corners.push_back(kEndless);
  if (range.has_minus_infinity) corners.push_back(-kEndless);
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  return corners;
}

// What only rises or only falls with each operand, on either side of 0, is extreme at a corner.
std::optional<Range> range_by_corners(const Term& head, const std::vector<Range>& operands) {
  constexpr double kLargest = 9e18;  // No whole number up to here overflows.
  Range range;
  for (const double left : corners_of(operands[0])) {
    for (const double right : operands.size() > 1 ? corners_of(operands[1]) : std::vector{0.0}) {
      const std::array<Object, 2> corner{left, right};
      double result = 0;
      try {
        result = to_real(head.builtin != nullptr
                             ? head.builtin->call(std::span(corner).first(operands.size()))
                             : operate(head.operators[0], left, right));
      } catch (const Error&) {
        return std::nullopt;
      }
      const bool stays_infinite = std::isinf(result) && (std::isinf(left) || std::isinf(right));
      if (!stays_infinite && !(std::abs(result) < kLargest)) return std::nullopt;
      range = joined(range, range_of_value(result));
    }
  }
  return range;
}

std::optional<Range> range_on_numbers(const Trace::Node& node, const std::vector<Range>& operands) {
  if (node.head.kind == Term::Kind::call) {
    const bool is_monotone = (node.head.builtin->traits & kMonotone) != 0;
    return is_monotone && operands.size() <= 2 ? range_by_corners(node.head, operands)
                                               : std::nullopt;
  }
  const Operator operation = node.head.operators[0];
  const Range& right = operands[1];
  if (operation >= Operator::equal && operation <= Operator::greater_or_equal) return kTruths;
  if (operation == Operator::modulo && right.low > 0 && !right.has_infinity &&
      !right.has_minus_infinity && !operands[0].has_infinity && !operands[0].has_minus_infinity) {
    return Range{Range::number, 0, right.high};
  }
  const bool is_monotone = operation <= Operator::floor_divide ||
                           (operation == Operator::power && is_whole(node.operands[1]));
  return is_monotone ? range_by_corners(node.head, operands) : std::nullopt;
}

// Returns the operands from whose ranges that of the node may follow.
std::span<const Object> telling_operands(const Trace::Node& node) {
  const Term& head = node.head;
  const bool is_moot =
      is_operation(&node, Operator::subscript) || head.kind == Term::Kind::spread ||
      (head.kind == Term::Kind::container && head.container != Container::Kind::set);
  return std::span(node.operands)
      .subspan(is_moot ? node.operands.size() : (head.kind == Term::Kind::conditional ? 1 : 0));
}

std::optional<Range> deduced_range(Trace& trace, const Trace::Node& node) {
  std::vector<Range> operands;
  Range all;
  for (const Object& operand : telling_operands(node)) {
    all = joined(all, operands.emplace_back(range_of(trace, operand)));
  }
  const Term::Kind kind = node.head.kind;
  if (kind == Term::Kind::conditional || kind == Term::Kind::all || kind == Term::Kind::any ||
      kind == Term::Kind::spread) {
    return all;
  }
  if (kind == Term::Kind::container && node.head.container == Container::Kind::list) {
    return Range{Range::list};
  }
  if (operands.empty()) return std::nullopt;
  constexpr unsigned kKeys = Range::number | Range::text;
  if (kind == Term::Kind::container)
    return all.is_only(kKeys) ? std::optional(Range{Range::set}) : std::nullopt;
  if ((is_call(&node, Role::truth) || is_call(&node, Role::negation)) && all.is_only(~Range::text))
    return kTruths;
  if (is_call(&node, Role::length) && all.is_only(Range::set))
    return Range{Range::number, 0, kMostWeight};
  const bool looks_up = is_operation(&node, Operator::in) || is_operation(&node, Operator::not_in);
  if (looks_up && operands[0].is_only(kKeys) && operands[1].is_only(Range::set)) return kTruths;
  if (is_set_operation(&node) && all.is_only(Range::set)) return Range{Range::set};
  return all.is_only(Range::number) ? range_on_numbers(node, operands) : std::nullopt;
}

Range searched_range(Trace& trace, const Object& formula) {
  Range range;
  bool may_fail = false;
  const auto note = [&](const std::optional<Object>& value) {
    if (value) range = joined(range, range_of_value(*value));
    may_fail = may_fail || !value;
    return false;
  };
  find(trace, {.formula = formula, .is_wanted = note, .is_rough = true});
  range.may_fail = may_fail;
  return range;
}

}  // namespace

Range range_of(Trace& trace, const Object& formula) {
  if (!is_unknown(formula)) return range_of_value(formula);
  // A sum is nested as deep as it is long, so this does not recurse into what has no range yet.
  for (std::vector<Object> waiting{formula}; !waiting.empty();) {
    const Object next = waiting.back();
    const Trace::Node& node = *trace.node_of(next);
    const std::size_t count = waiting.size();
    for (const Object& operand : telling_operands(node)) {
      if (!node.range && is_unknown(operand) && !trace.node_of(operand)->range)
        waiting.push_back(operand);
    }
    if (waiting.size() > count) continue;
    if (!node.range) node.range = deduced_range(trace, node);
    if (!node.range) node.range = searched_range(trace, next);
    waiting.pop_back();
  }
  return *trace.node_of(formula)->range;
}

}  // namespace asymdpop::expression
