#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "common/base/error.h"
#include "common/expression/library/helpers.h"
#include "common/expression/operators.h"
#include "common/input/number.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

Object minus(Arguments arguments) {
  const Object& number = number_in(arguments[0]);
  if (is_whole(number)) return operate(Operator::subtract, std::int64_t{0}, number);
  return -to_real(number);
}

Object plus(Arguments arguments) {
  return is_whole(number_in(arguments[0])) ? to_whole(arguments[0]) : arguments[0];
}

Object absolute(Arguments arguments) {
  return std::signbit(to_real(number_in(arguments[0]))) ? minus(arguments) : plus(arguments);
}

// Halves go to the even neighbour, and it is the exact binary value that is rounded.
double round_real(double number, std::int64_t places) {
  constexpr int kMostPlaces = 330;  // This is beyond the smallest double.
  if (!std::isfinite(number) || places > kMostPlaces) return number;
  if (places < 0) {
    const double nearest =
        number - std::remainder(number, std::pow(10.0, -static_cast<double>(places)));
    return std::copysign(nearest, number);
  }
  std::array<char, 2 * kMostPlaces> digits;
  const auto written = std::to_chars(digits.data(), digits.data() + digits.size(), number,
                                     std::chars_format::fixed, static_cast<int>(places));
  return parse_number<double>({digits.data(), written.ptr}).value_or(0);
}

std::int64_t round_whole(std::int64_t number, std::int64_t places) {
  if (places >= 0) return number;
  const auto exact = static_cast<long double>(number);
  const long double step = std::pow(10.0L, -static_cast<long double>(places));
  const long double nearest = exact - std::remainder(exact, step);
  if (std::abs(nearest) < 0x1p63L) return static_cast<std::int64_t>(nearest);
  throw bad_input("{} does not round to a number of 64 bits; use a smaller one", number);
}

Object rounded(Arguments arguments) {
  const Object& number = number_in(arguments[0]);
  if (arguments.size() == 1) {
    return is_whole(number) ? to_whole(number) : whole_part(std::nearbyint(to_real(number)));
  }
  if (!is_whole(arguments[1])) {
    throw bad_input("{} is not a count of places; give a whole number", describe(arguments[1]));
  }
  if (is_whole(number)) return round_whole(to_whole(number), to_whole(arguments[1]));
  return round_real(to_real(number), to_whole(arguments[1]));
}

Object sum(Arguments arguments) {
  Object total = arguments.size() == 1 ? std::int64_t{0} : number_in(arguments[1]);
  for (const Object& item : items_of(arguments[0])) total = operate(Operator::add, total, item);
  return total;
}

Object quotient_and_remainder(Arguments arguments) {
  const Object& dividend = number_in(arguments[0]);
  return make_container(Container::Kind::tuple,
                        {operate(Operator::floor_divide, dividend, arguments[1]),
                         operate(Operator::modulo, dividend, arguments[1])});
}

template <typename Number>
Number parse_text(const std::string& text) {
  if (const auto number = parse_number<Number>(without_spaces(text))) return *number;
  throw bad_input("the string {} is not such a number; convert only digits", quote(text));
}

Object as_int(Arguments arguments) {
  if (const std::string* text = as_text(arguments[0])) return parse_text<std::int64_t>(*text);
  const Object& number = number_in(arguments[0]);
  return is_whole(number) ? to_whole(number) : whole_part(to_real(number));
}

Object as_float(Arguments arguments) {
  if (const std::string* text = as_text(arguments[0])) return parse_text<double>(*text);
  return to_real(number_in(arguments[0]));
}

constexpr auto kNumberTable = std::to_array<Builtin>({
    {"abs", 1, 1, absolute, kMonotone},
    {"round", 1, 2, rounded, 0, Role::none, "ndigits"},
    {"sum", 1, 2, sum, 0, Role::sum, "start"},
    {"int", 1, 1, as_int, kMonotone},
    {"float", 1, 1, as_float, kMonotone},
    {"str", 1, 1, to_text},
    {"bool", 1, 1, [](Arguments of) -> Object { return is_true(of[0]); }, 0, Role::truth},
    {"pow", 2, 2, [](Arguments of) { return operate(Operator::power, of[0], of[1]); }},
    {"divmod", 2, 2, quotient_and_remainder},
});

}  // namespace

constexpr std::span<const Builtin> kNumberFunctions = kNumberTable;
constexpr Builtin kMinus{"-", 1, 1, minus, kMonotone, Role::minus};
constexpr Builtin kPlus{"+", 1, 1, plus, kMonotone};
constexpr Builtin kNot{
    "not", 1, 1, [](Arguments of) -> Object { return !is_true(of[0]); }, 0, Role::negation};

std::int64_t whole_part(double number) {
  if (number >= -0x1p63 && number < 0x1p63) return static_cast<std::int64_t>(number);
  throw bad_input("{} is not a whole number of 64 bits; keep it a float", number);
}

}  // namespace asymdpop::expression
