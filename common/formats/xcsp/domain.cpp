#include "common/formats/xcsp/domain.h"

#include <cmath>

#include "common/input/words.h"

namespace asymdpop::xcsp {
namespace {

Value number_of(std::string_view word) {
  if (const auto whole = parse_number<std::int64_t>(word)) return *whole;
  if (const auto real = parse_number<double>(word); real && std::abs(*real) < 0x1p53) return *real;
  throw bad_input(
      "{} is not a whole number or a decimal; XCSP has no other values, so use YAML for those",
      quote(word));
}

std::optional<std::int64_t> as_whole(const Value& number) {
  const auto* real = std::get_if<double>(&number);
  if (real == nullptr) return std::get<std::int64_t>(number);
  return *real == std::floor(*real) ? std::optional(static_cast<std::int64_t>(*real))
                                    : std::nullopt;
}

std::int64_t end_of_range(std::string_view word) {
  if (const auto whole = parse_number<std::int64_t>(word)) return *whole;
  throw bad_input("{} is not a whole number, and cannot end a range; list the values", quote(word));
}

}  // namespace

IndexedDomain::IndexedDomain(std::string_view text, Reading& reading) {
  const std::vector<std::string_view> parts = split_words(text);
  if (parts.empty()) throw bad_input("it has no values; list at least one, as in 1..3 7");
  Domain domain;
  for (const std::string_view part : parts) {
    const std::size_t dots = part.find("..");
    if (dots == std::string_view::npos) {
      reading.reserve_domain(domain.size() < reading.limits().domain_values ? 1
                                                                            : domain.size() + 1);
      domain.push_back(number_of(part));
      continue;
    }
    low_ = end_of_range(part.substr(0, dots));
    high_ = end_of_range(part.substr(dots + 2));
    reading.append_range(domain, low_, high_);
    is_one_range_ = parts.size() == 1;
  }
  if (!is_one_range_) {
    Domain distinct;
    for (const Value& value : domain) {
      const std::optional<std::int64_t> whole = as_whole(value);
      const bool is_new =
          whole ? positions_.try_emplace(*whole, distinct.size()).second
                : positions_of_fractions_.try_emplace(std::get<double>(value), distinct.size())
                      .second;
      if (is_new) distinct.push_back(value);
    }
    domain = std::move(distinct);
  }
  values_ = std::make_shared<const Domain>(std::move(domain));
}

std::optional<std::size_t> IndexedDomain::position(std::string_view word) const {
  const Value number = number_of(word);
  if (const std::optional<std::int64_t> whole = as_whole(number)) return position(*whole);
  const auto found = positions_of_fractions_.find(std::get<double>(number));
  return found == positions_of_fractions_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace asymdpop::xcsp
