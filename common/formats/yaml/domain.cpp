#include "common/formats/yaml/domain.h"

#include <cmath>
#include <vector>

#include "common/base/text.h"
#include "common/input/number.h"
#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

// Returns what text without quotes stands for. As in YAML 1.2, `no` and `on` are strings.
Value plain_value(std::string_view text) {
  if (const auto whole = parse_number<std::int64_t>(text)) return *whole;
  if (is_one_of(text, {"true", "True", "TRUE"})) return true;
  if (is_one_of(text, {"false", "False", "FALSE"})) return false;
  if (const auto real = parse_number<double>(text); real && std::isfinite(*real)) return *real;
  return std::string(text);
}

Value value_of(const Node& node) {
  if (node.kind() != Node::Kind::plain) return std::string(node.text());
  if (is_one_of(lower_case(node.text()), {".nan", ".inf", "+.inf", "-.inf"})) {
    throw node.error("{} cannot be a value; use a finite number or a name", quote(node.text()));
  }
  return plain_value(node.text());
}

struct Range {
  std::int64_t low;
  std::int64_t high;
};

std::optional<Range> as_range(const Node& node) {
  const std::string_view text = node.text();
  const std::size_t dots = text.find("..");
  if (dots == std::string_view::npos || node.kind() == Node::Kind::tagged) return std::nullopt;
  const auto low = parse_number<std::int64_t>(trim(text.substr(0, dots)));
  const auto high = parse_number<std::int64_t>(trim(text.substr(dots + 2)));
  if (low && high) return Range{*low, *high};
  if (node.kind() == Node::Kind::quoted) return std::nullopt;
  throw node.error(
      "{} is not a range of whole numbers; write one such as [1 .. 10], or list the values",
      quote(text));
}

// Returns 2.0 for 2, and the other way round.
std::optional<Value> in_other_number_type(const Value& value) {
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  const auto* real = std::get_if<double>(&value);
  if (real == nullptr || std::abs(*real) > 0x1p62 || *real != std::floor(*real)) return {};
  return static_cast<std::int64_t>(*real);
}

std::vector<std::int64_t> whole_numbers_in(std::string_view text) {
  std::vector<std::int64_t> numbers;
  for (std::size_t start = 0;
       (start = text.find_first_of("0123456789", start)) != std::string_view::npos;) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789", start), text.size());
    const bool is_negative =
        start > 0 && text[start - 1] == '-' && (start == 1 || text[start - 2] == '(');
    numbers.push_back(parse_number<std::int64_t>(text.substr(start, end - start)).value_or(0) *
                      (is_negative ? -1 : 1));
    start = end;
  }
  return numbers;
}

// Returns the range that text such as 1-11, 1 to 11, range(1, 12) or 1, 2, ..., 11 is meant to be.
std::optional<Range> range_typed_as_text(std::span<const Node> items) {
  constexpr std::size_t kMostItems = 8;
  if (items.size() > kMostItems) return std::nullopt;
  std::string text;
  for (const Node& item : items) {
    if (!item.is_scalar() || item.kind() == Node::Kind::tagged) return std::nullopt;
    text += (text.empty() ? "" : ",") + std::string(item.text());
  }
  const std::vector<std::int64_t> numbers = whole_numbers_in(text);
  if (numbers.empty()) return std::nullopt;
  std::erase_if(text, [](char letter) { return is_digit(letter) || letter == ' '; });
  if (text.find("range(") != std::string::npos && text.ends_with(')')) {
    return numbers.size() == 1 ? Range{0, numbers[0] - 1} : Range{numbers[0], numbers[1] - 1};
  }
  const bool is_dashed =
      numbers.size() == 2 && is_one_of(text, {"-", "--", "\u2013", "to", "-to", "\u2026"});
  const bool has_dots =
      text.find(",...") != std::string::npos || text.find(",\u2026") != std::string::npos;
  return (is_dashed || has_dots) && numbers[0] < numbers.back()
             ? std::optional(Range{numbers[0], numbers.back()})
             : std::nullopt;
}

void refuse_if_continuous(const Node& entry) {
  const Node* type = entry.find("type");
  if (type == nullptr || !type->is_scalar() || lower_case(type->text()) != "continuous") return;
  throw type->error(
      "a continuous domain is not supported, and only its listed or whole values would be tried; "
      "list the values that matter, as in [0, 0.5, 1], and remove 'type'");
}

}  // namespace

IndexedDomain::IndexedDomain(const Node& entry, Reading& reading) {
  const Node& values = entry.at("values");
  const std::span<const Node> items = values.one_or_more();
  if (items.empty()) throw values.error("it has no values; list at least one, as in [1, 2, 3]");
  // More values than two ends are all that is meant.
  if (items.size() <= 2) refuse_if_continuous(entry);
  if (const std::optional<Range> meant = range_typed_as_text(items)) {
    const std::string slip = fmt::format(
        "these values are read as text, not as a range; write [{} .. {}]", meant->low, meant->high);
    if (!values.is_list()) throw values.error("{}", slip);
    reading.warn_of_slip("range as text", values.place(), slip);
  }
  Domain domain;
  if (const auto range = items.size() == 1 ? as_range(items[0]) : std::nullopt) {
    reading.append_range(domain, range->low, range->high);
  } else {
    reading.reserve_domain(items.size());
    for (const Node& item : values.items()) {
      if (item.kind() == Node::Kind::plain && is_digit(item.text().back()) && as_range(item)) {
        throw item.error("the range {} must stand alone; list its values", quote(item.text()));
      }
      domain.push_back(value_of(item));
      if (!positions_.try_emplace(domain.back(), domain.size() - 1).second) {
        throw item.error("the value {} is listed twice; remove one", quote(item.text()));
      }
    }
  }
  values_ = std::make_shared<const Domain>(std::move(domain));
}

std::size_t IndexedDomain::position(std::string_view text, bool quoted, std::string_view variable,
                                    Place place) const {
  const Value typed = plain_value(text);
  if (const auto found = quoted ? std::nullopt : find(typed)) return *found;
  if (const auto found = find(std::string(text))) return *found;
  if (const auto found = find(typed)) return *found;
  if (const auto other = in_other_number_type(typed)) {
    if (const auto found = find(*other)) return *found;
  }
  std::vector<std::string> choices;
  for (const Value& value : *values_) choices.push_back(to_string(value));
  throw place.error("{} is not a value of {}; {}", quote(text), quote(variable),
                    did_you_mean(text, choices, "its values are " + list_names(choices)));
}

std::size_t IndexedDomain::position(const Node& value, std::string_view variable) const {
  return position(value.text(), value.kind() != Node::Kind::plain, variable, value.place());
}

std::optional<std::size_t> IndexedDomain::find(const Value& value) const {
  if (positions_.empty()) {
    if (value < values_->front() || values_->back() < value) return std::nullopt;
    return std::get<std::int64_t>(value) - std::get<std::int64_t>(values_->front());
  }
  const auto found = positions_.find(value);
  return found == positions_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace asymdpop::yaml
