#include <optional>

#include "api/cpp/internals.h"
#include "common/input/words.h"

namespace asymdpop::v1 {
namespace {

// A long double holds every whole number and every double exactly.
std::optional<long double> size_of(const Value::Variant& held) {
  if (const auto* truth = std::get_if<bool>(&held)) return *truth;
  if (const auto* whole = std::get_if<std::int64_t>(&held)) return *whole;
  if (const auto* real = std::get_if<double>(&held)) return *real;
  return std::nullopt;
}

}  // namespace

double Value::number() const {
  if (const std::optional<long double> size = size_of(held_)) return static_cast<double>(*size);
  throw_public(bad_input("the value {} is no number; use text()", quote(text())));
}

const std::string& Value::text() const {
  if (const auto* held = std::get_if<std::string>(&held_)) return *held;
  throw_public(bad_input("the value {} is no text; use number()", to_string(held_)));
}

std::partial_ordering Value::operator<=>(const Value& other) const {
  const std::optional<long double> own = size_of(held_);
  const std::optional<long double> others = size_of(other.held_);
  return own && others ? *own <=> *others : held_ <=> other.held_;
}

Value public_value(const asymdpop::Value& value) {
  return std::visit([](const auto& held) { return Value(held); }, value);
}

}  // namespace asymdpop::v1
