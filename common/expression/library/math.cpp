#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "common/base/error.h"
#include "common/expression/library/helpers.h"
#include "common/expression/operators.h"

// Python's module `math`.
namespace asymdpop::expression {
namespace {

double real_in(const Object& object) { return to_real(number_in(object)); }

// Python raises an exception where the C library makes NaN or infinity of ordinary numbers.
double checked(double result, Arguments arguments) {
  const bool is_ordinary =
      std::ranges::all_of(arguments, [](const Object& one) { return std::isfinite(to_real(one)); });
  if (!std::isnan(result) && (std::isfinite(result) || !is_ordinary)) return result;
  throw bad_input("this function of math is not defined or too large for {}; guard it with 'if'",
                  describe(arguments[0]));
}

template <double (*kFunction)(double)>
Object of_one(Arguments arguments) {
  return checked(kFunction(real_in(arguments[0])), arguments);
}

template <double (*kFunction)(double, double)>
Object of_two(Arguments arguments) {
  return checked(kFunction(real_in(arguments[0]), real_in(arguments[1])), arguments);
}

template <double (*kRound)(double)>
Object rounded_by(Arguments arguments) {
  return is_whole(arguments[0]) ? to_whole(arguments[0])
                                : whole_part(kRound(real_in(arguments[0])));
}

double to_radians(double degrees) { return degrees * (std::numbers::pi / 180); }
double to_degrees(double radians) { return radians * (180 / std::numbers::pi); }

Object logarithm(Arguments arguments) {
  Object natural = of_one<std::log>(arguments.first(1));
  if (arguments.size() == 1) return natural;
  return operate(Operator::divide, natural, of_one<std::log>(arguments.last(1)));
}

Object hypotenuse(Arguments arguments) {
  long double squares = 0;
  for (const Object& side : arguments) {
    squares += std::pow(static_cast<long double>(real_in(side)), 2);
  }
  return checked(static_cast<double>(std::sqrt(squares)), arguments);
}

Object distance(Arguments arguments) {
  std::vector<Object> sides = items_of(arguments[0]);
  const std::vector<Object> other = items_of(arguments[1]);
  if (sides.size() != other.size()) {
    throw bad_input("the points differ in length; give both the same");
  }
  for (std::size_t axis = 0; axis < sides.size(); ++axis) {
    sides[axis] = real_in(sides[axis]) - real_in(other[axis]);
  }
  return hypotenuse(sides);
}

Object product(Arguments arguments) {
  Object total = std::int64_t{1};
  for (const Object& item : items_of(arguments[0])) {
    total = operate(Operator::multiply, total, number_in(item));
  }
  return total;
}

// This is Shewchuk's method, as CPython has it. The partial sums rise, share no bit, and add up to
// exactly the sum of the finite items.
Object precise_sum(Arguments arguments) {
  std::vector<double> partials;
  double others = 0;
  double infinities = 0;
  for (const Object& item : items_of(arguments[0])) {
    double sum = real_in(item);
    if (!std::isfinite(sum)) {
      others += sum;
      infinities += std::isinf(sum) ? sum : 0;
      partials.clear();
      continue;
    }
    std::size_t kept = 0;
    for (double partial : partials) {
      if (std::abs(sum) < std::abs(partial)) std::swap(sum, partial);
      const double larger = std::exchange(sum, sum + partial);
      if (const double lost = partial - (sum - larger); lost != 0) partials[kept++] = lost;
    }
    partials.resize(kept);
    if (checked(sum, {&item, 1}) != 0) partials.push_back(sum);
  }
  if (std::isnan(infinities)) throw bad_input("fsum has both inf and -inf; guard it with 'if'");
  if (others != 0) return others;
  double sum = 0;
  double lost = 0;
  for (; !partials.empty() && lost == 0; partials.pop_back()) {
    const double larger = std::exchange(sum, sum + partials.back());
    lost = partials.back() - (sum - larger);
  }
  // If exactly half of the last place was lost, the smaller partials break the tie.
  const bool rounds_on =
      !partials.empty() && (lost < 0) == (partials.back() < 0) && sum + 2 * lost - sum == 2 * lost;
  return rounds_on ? sum + 2 * lost : sum;
}

std::int64_t count_in(const Object& object) {
  if (whole_in(object) < 0) throw bad_input("{} is negative; guard it with 'if'", describe(object));
  return to_whole(object);
}

// It overflows, and so ends, within 21 steps.
Object factorial(Arguments arguments) {
  Object total = std::int64_t{1};
  for (std::int64_t next = count_in(arguments[0]); next > 1; --next) {
    total = operate(Operator::multiply, total, next);
  }
  return total;
}

Object combinations(Arguments arguments) {
  const std::int64_t all = count_in(arguments[0]);
  const std::int64_t chosen = std::min(count_in(arguments[1]), all - count_in(arguments[1]));
  Object total = std::int64_t{chosen < 0 ? 0 : 1};
  for (std::int64_t taken = 0; taken < chosen; ++taken) {
    const std::int64_t common = std::gcd(to_whole(total), taken + 1);
    total = operate(Operator::multiply, to_whole(total) / common,
                    (all - taken) / ((taken + 1) / common));
  }
  return total;
}

Object common_divisor(Arguments arguments) {
  std::int64_t divisor = 0;
  for (const Object& number : arguments) {
    const std::int64_t whole = whole_in(number);
    divisor = std::gcd(divisor, to_whole(whole < 0 ? kMinus.call({&number, 1}) : number));
  }
  return divisor;
}

Object whole_root(Arguments arguments) {
  return static_cast<std::int64_t>(std::sqrt(static_cast<long double>(count_in(arguments[0]))));
}

Object is_close(Arguments arguments) {
  constexpr double kTolerance = 1e-9;
  const double one = real_in(arguments[0]);
  const double other = real_in(arguments[1]);
  return one == other ||
         (std::isfinite(one - other) &&
          std::abs(one - other) <= kTolerance * std::max(std::abs(one), std::abs(other)));
}

constexpr auto kMathTable = std::to_array<Builtin>({
    {"sqrt", 1, 1, of_one<std::sqrt>},
    {"exp", 1, 1, of_one<std::exp>},
    {"log", 1, 2, logarithm},
    {"log2", 1, 1, of_one<std::log2>},
    {"log10", 1, 1, of_one<std::log10>},
    {"log1p", 1, 1, of_one<std::log1p>},
    {"pow", 2, 2, of_two<std::pow>},
    {"fabs", 1, 1, of_one<std::fabs>},
    {"fmod", 2, 2, of_two<std::fmod>},
    {"copysign", 2, 2, of_two<std::copysign>},
    {"sin", 1, 1, of_one<std::sin>},
    {"cos", 1, 1, of_one<std::cos>},
    {"tan", 1, 1, of_one<std::tan>},
    {"asin", 1, 1, of_one<std::asin>},
    {"acos", 1, 1, of_one<std::acos>},
    {"atan", 1, 1, of_one<std::atan>},
    {"atan2", 2, 2, of_two<std::atan2>},
    {"sinh", 1, 1, of_one<std::sinh>},
    {"cosh", 1, 1, of_one<std::cosh>},
    {"tanh", 1, 1, of_one<std::tanh>},
    {"erf", 1, 1, of_one<std::erf>},
    {"radians", 1, 1, of_one<to_radians>},
    {"degrees", 1, 1, of_one<to_degrees>},
    {"floor", 1, 1, rounded_by<std::floor>},
    {"ceil", 1, 1, rounded_by<std::ceil>},
    {"trunc", 1, 1, rounded_by<std::trunc>},
    {"hypot", 1, kAnyCount, hypotenuse},
    {"dist", 2, 2, distance, kReadsInOrder},
    {"prod", 1, 1, product},
    {"fsum", 1, 1, precise_sum},
    {"factorial", 1, 1, factorial},
    {"comb", 2, 2, combinations},
    {"gcd", 1, kAnyCount, common_divisor},
    {"isqrt", 1, 1, whole_root},
    {"isclose", 2, 2, is_close},
    {"isinf", 1, 1, [](Arguments of) -> Object { return std::isinf(real_in(of[0])); }},
    {"isfinite", 1, 1, [](Arguments of) -> Object { return std::isfinite(real_in(of[0])); }},
});

}  // namespace

constexpr std::span<const Builtin> kMathFunctions = kMathTable;

std::optional<double> find_math_constant(std::string_view name) {
  if (name == "inf") return std::numeric_limits<double>::infinity();
  if (name == "pi") return std::numbers::pi;
  if (name == "tau") return 2 * std::numbers::pi;
  return name == "e" ? std::optional(std::numbers::e) : std::nullopt;
}

}  // namespace asymdpop::expression
