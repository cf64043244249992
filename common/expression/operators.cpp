#include "common/expression/operators.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "common/base/error.h"

namespace asymdpop::expression {
namespace {

std::int64_t narrowed(__int128 wide) {
  if (wide == static_cast<std::int64_t>(wide)) return static_cast<std::int64_t>(wide);
  throw bad_input("a whole number does not fit in 64 bits; use smaller numbers, or floats");
}

std::int64_t whole_power(std::int64_t base, std::int64_t exponent) {
  std::int64_t result = 1;
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = narrowed(static_cast<__int128>(result) * base);
    if (exponent > 1) base = narrowed(static_cast<__int128>(base) * base);
  }
  return result;
}

double real_power(double base, double exponent) {
  const double result = std::pow(base, exponent);
  if (std::isfinite(result) || !std::isfinite(base) || !std::isfinite(exponent)) return result;
  throw bad_input("{} ** {} is not a finite real number; guard it with 'if'", base, exponent);
}

double real_modulo(double left, double right) {
  const double remainder = std::fmod(left, right);
  if (remainder == 0) return std::copysign(0.0, right);
  return (remainder < 0) == (right < 0) ? remainder : remainder + right;
}

// Goes by the exact remainder, so that 1 // 0.1 is 9 although 1 / 0.1 is 10.
double real_floor_divide(double left, double right) {
  const double remainder = std::fmod(left, right);
  const bool borrows = remainder != 0 && (remainder < 0) != (right < 0);
  const double quotient = (left - remainder) / right - (borrows ? 1 : 0);
  if (quotient == 0) return std::copysign(0.0, left / right);
  return std::floor(quotient) + (quotient - std::floor(quotient) > 0.5 ? 1 : 0);
}

Object on_reals(Operator operation, double left, double right) {
  switch (operation) {
    case Operator::add:
      return left + right;
    case Operator::subtract:
      return left - right;
    case Operator::multiply:
      return left * right;
    case Operator::divide:
      return left / right;
    case Operator::floor_divide:
      return real_floor_divide(left, right);
    case Operator::modulo:
      return real_modulo(left, right);
    case Operator::truncating_divide:
      return std::trunc(left / right);
    case Operator::truncating_modulo:
      return std::fmod(left, right);
    default:
      return real_power(left, right);
  }
}

Object on_wholes(Operator operation, std::int64_t left, std::int64_t right) {
  const __int128 wide = left;
  const auto borrows = [&] { return wide % right != 0 && (left < 0) != (right < 0); };
  switch (operation) {
    case Operator::add:
      return narrowed(wide + right);
    case Operator::subtract:
      return narrowed(wide - right);
    case Operator::multiply:
      return narrowed(wide * right);
    case Operator::floor_divide:
      return narrowed(wide / right - (borrows() ? 1 : 0));
    case Operator::modulo:
      return narrowed(wide % right + (borrows() ? right : 0));
    case Operator::truncating_divide:
      return narrowed(wide / right);
    case Operator::truncating_modulo:
      return narrowed(wide % right);
    default:
      if (operation == Operator::power && right >= 0) return whole_power(left, right);
      return on_reals(operation, static_cast<double>(left), static_cast<double>(right));
  }
}

bool is_sequence(const Object& object) {
  const Container* container = as_container(object);
  return as_text(object) || (container && container->is_sequence());
}

template <typename Sequence>
Sequence repeated(const Sequence& items, std::size_t times) {
  Sequence result;
  for (; times > 0 && !items.empty(); --times) {
    result.insert(result.end(), items.begin(), items.end());
  }
  return result;
}

Object repeat(const Object& sequence, std::int64_t count) {
  const std::size_t times = std::clamp<std::int64_t>(count, 0, kMostWeight + 1);
  check_weight(weight_of(sequence) * times);
  if (const std::string* text = as_text(sequence)) return make_text(repeated(*text, times));
  return make_container(as_container(sequence)->kind,
                        repeated(as_container(sequence)->items, times));
}

// The keys or items of a dict make a set with anything that has items.
bool are_sets(const Object& left, const Object& right) {
  const auto either_is = [&](Container::Kind kind) {
    return is_a(left, kind) || is_a(right, kind);
  };
  return (is_a(left, Container::Kind::set) && is_a(right, Container::Kind::set)) ||
         either_is(Container::Kind::keys) || either_is(Container::Kind::entries);
}

Object on_sets(Operator operation, const Object& left, const Object& right) {
  if (std::holds_alternative<bool>(left) && std::holds_alternative<bool>(right)) {
    return operation == Operator::set_union ? is_true(left) || is_true(right)
                                            : is_true(left) && is_true(right);
  }
  if (!are_sets(left, right)) {
    throw bad_input(
        "'|' and '&' take two sets; bitwise operators are not supported, so write 'and' or 'or'");
  }
  std::vector<Object> items = items_of(left);
  if (operation == Operator::set_union) {
    std::ranges::move(items_of(right), std::back_inserter(items));
  } else {
    const bool has_lookup = as_container(right) != nullptr && as_container(right)->is_like_set();
    const Object others =
        has_lookup ? right : make_container(Container::Kind::set, items_of(right));
    std::erase_if(items, [&](const Object& item) {
      return contains(others, item) == (operation == Operator::subtract);
    });
  }
  return make_container(Container::Kind::set, std::move(items));
}

Object on_sequences(Operator operation, const Object& left, const Object& right) {
  if (operation == Operator::multiply) {
    if (is_sequence(left) && is_whole(right)) return repeat(left, to_whole(right));
    if (is_whole(left) && is_sequence(right)) return repeat(right, to_whole(left));
  } else if (operation == Operator::add && is_sequence(left)) {
    if (as_text(left) && as_text(right)) return make_text(*as_text(left) + *as_text(right));
    const Container* first = as_container(left);
    const Container* second = as_container(right);
    if (first && second && first->kind == second->kind) {
      std::vector<Object> items = first->items;
      items.insert(items.end(), second->items.begin(), second->items.end());
      return make_container(first->kind, std::move(items));
    }
  }
  if (operation == Operator::subtract && are_sets(left, right)) {
    return on_sets(operation, left, right);
  }
  if (operation == Operator::modulo && as_text(left)) {
    throw bad_input("formatting with '%' is not supported; join strings with +");
  }
  throw bad_input(
      "cannot calculate with {} and {}; use numbers, or look one up, as in {{'red': 1}}[x]",
      describe(left), describe(right));
}

Object calculate(Operator operation, const Object& left, const Object& right) {
  if (!is_number(left) || !is_number(right)) return on_sequences(operation, left, right);
  const bool divides = operation != Operator::add && operation != Operator::subtract &&
                       operation != Operator::multiply && operation != Operator::power;
  if (divides && to_real(right) == 0) throw bad_input("division by zero; guard it with 'if'");
  if (is_whole(left) && is_whole(right)) {
    return on_wholes(operation, to_whole(left), to_whole(right));
  }
  return on_reals(operation, to_real(left), to_real(right));
}

}  // namespace

Object operate(Operator operation, const Object& left, const Object& right) {
  switch (operation) {
    case Operator::set_union:
    case Operator::intersection:
      return on_sets(operation, left, right);
    case Operator::subscript:
      return subscript(left, right);
    case Operator::equal:
      return equal(left, right);
    case Operator::not_equal:
      return !equal(left, right);
    case Operator::less:
    case Operator::less_or_equal:
      return less(left, right, operation == Operator::less_or_equal);
    case Operator::greater:
    case Operator::greater_or_equal:
      return less(right, left, operation == Operator::greater_or_equal);
    case Operator::in:
      return contains(right, left);
    case Operator::not_in:
      return !contains(right, left);
    default:
      return calculate(operation, left, right);
  }
}

}  // namespace asymdpop::expression
