#include "common/input/number.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "common/base/error.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

[[noreturn]] void throw_too_large(std::string_view number) {
  throw bad_input(
      "the cost {} is too large: there is room for 18 digits, decimal places included; use a "
      "smaller one, or an infinite cost for what is forbidden",
      quote(number));
}

// Returns what a few floating-point operations may add to a number of this size, which is at least
// its last bit.
double noise_of(double number) {
  return std::max(std::clamp(std::abs(number) * 1e-14, 1e-12, 1e-6), std::abs(number) * 0x1p-52);
}

// What is left when ordinary numbers cancel, as in 0.1 + 0.2 - 0.3, has no bits below theirs. A
// number that is tiny in its own right has, and its noise is as tiny.
double noise_of_computed(double number) {
  const double scaled = number * 0x1p60;
  return std::abs(scaled) >= 0x1p52 || scaled == std::rint(scaled)
             ? noise_of(number)
             : std::min(noise_of(number), std::abs(number) * 1e-9);
}

Decimal without_trailing_zeros(Decimal number) {
  for (; number.places > 0 && number.units % 10 == 0; --number.places) number.units /= 10;
  return number;
}

// A number without a sign: `digits` times 10^-places.
struct Digits {
  std::string digits;
  std::int64_t places = 0;
};

std::optional<Digits> scan_digits(std::string_view text) {
  Digits number;
  if (const std::size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    const std::optional<int> exponent = parse_number<int>(text.substr(mark + 1));
    if (!exponent) return std::nullopt;
    number.places -= *exponent;
    text = text.substr(0, mark);
  }
  bool after_point = false;
  for (const char letter : text) {
    if (is_digit(letter)) {
      number.digits += letter;
      number.places += after_point ? 1 : 0;
    } else if (letter == '.' && !after_point) {
      after_point = true;
    } else if (letter != '_' || number.digits.empty()) {
      return std::nullopt;
    }
  }
  if (number.digits.empty()) return std::nullopt;
  return number;
}

Decimal round_digits(Digits number, std::string_view text) {
  std::string& digits = number.digits;
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return {};
  for (; digits.back() == '0'; --number.places) digits.pop_back();

  const auto places = static_cast<int>(std::clamp<std::int64_t>(number.places, 0, kMostDecimals));
  const std::int64_t kept = std::ssize(digits) + places - number.places;
  const auto digit = [&](std::int64_t i) {
    return i >= 0 && i < std::ssize(digits) ? digits[i] - '0' : 0;
  };
  Cost units = 0;
  for (std::int64_t i = 0; i < kept; ++i) {
    if (units >= kLargestCost / 10) throw_too_large(text);
    units = units * 10 + digit(i);
  }
  double dropped = 0;  // This is a fraction of the last place.
  for (std::int64_t i = kept + 8; i >= kept; --i) dropped = (dropped + digit(i)) / 10;
  const double unit = std::pow(10.0, -places);
  // Noise shows only in a number that is written with nearly all the digits of a double.
  constexpr std::size_t kFewestNoisyDigits = 15;
  const bool may_be_noise = digits.size() >= kFewestNoisyDigits && kept >= 0;
  const bool rounded = may_be_noise ? std::min(dropped, 1 - dropped) * unit >
                                          noise_of(static_cast<double>(units) * unit)
                                    : kept < std::ssize(digits);
  return without_trailing_zeros({units + (digit(kept) >= 5 ? 1 : 0), places, rounded});
}

}  // namespace

std::optional<Decimal> parse_decimal(std::string_view text) {
  if (const auto whole = parse_number<std::int64_t>(text)) return to_decimal(*whole);
  const Cost sign = text.starts_with('-') ? -1 : 1;
  const std::string_view magnitude = text.substr(sign < 0 || text.starts_with('+') ? 1 : 0);
  if (std::optional<Digits> digits = scan_digits(magnitude)) {
    Decimal number = round_digits(std::move(*digits), text);
    number.units *= sign;
    return number;
  }
  if (!is_one_of(lower_case(magnitude), {".inf", "inf", "infinity"})) return std::nullopt;
  return Decimal{sign * kForbidden};
}

Decimal to_decimal(double number) {
  if (std::isnan(number)) throw bad_input("the cost is NaN; every cost must be a number");
  if (std::isinf(number)) return {number > 0 ? kForbidden : -kForbidden};
  const double noise = noise_of_computed(number);
  long double scale = 1;
  for (int places = 0;; ++places, scale *= 10) {
    const long double units = std::rint(number * scale);
    if (std::abs(units) > kLargestCost) throw_too_large(fmt::format("{}", number));
    const bool close = std::abs(units / scale - number) <= noise;
    if (close || places == kMostDecimals) {
      return without_trailing_zeros({static_cast<Cost>(units), places, !close});
    }
  }
}

Decimal to_decimal(std::int64_t number) {
  if (number > kLargestCost || number < -kLargestCost) throw_too_large(std::to_string(number));
  return {number};
}

}  // namespace asymdpop
