#include "common/input/reading.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

constexpr std::size_t kCellsPerValue = sizeof(Value) / sizeof(Cost);

}  // namespace

Decimal Reading::cost(std::string_view text, Place place) {
  const std::optional<Decimal> number = located(place, [&] { return parse_decimal(text); });
  if (number) return cost(*number, place);
  throw place.error(
      "the cost {} is not a number; write one such as 12 or 0.5, or {} for what is forbidden",
      quote(text), objective_ == Objective::minimize ? "inf" : "-inf");
}

Decimal Reading::cost(Decimal number, Place place) {
  if (number.rounded) warn_of_rounding(place);
  if (number.units != kForbidden && number.units != -kForbidden) return number;
  const bool minimizing = objective_ == Objective::minimize;
  if ((number.units > 0) == minimizing) return {kForbidden};
  throw place.error(
      "{} infinity would be better than any total when {}; to forbid a combination, write {} "
      "infinity",
      minimizing ? "minus" : "plus", minimizing ? "minimising" : "maximising",
      minimizing ? "plus" : "minus");
}

void Reading::warn_of_rounding(Place place) {
  warn_once("rounding", place, "costs with more than 9 decimal places are rounded to 9");
}

bool Reading::has_room_for(const Axes& axes) const {
  return axes.size() <= kMostArity && count_cells(axes) <= static_cast<double>(limits_.table_cells);
}

std::string Reading::excess_of(const Axes& axes) const {
  if (axes.size() > kMostArity) {
    return fmt::format("it is on {} variables, over the limit of {} for one table", axes.size(),
                       kMostArity);
  }
  return fmt::format("its table over {} would have {} cells, over the limit of {}",
                     plural(axes.size(), "variable"), format_count(count_cells(axes)),
                     format_count(static_cast<double>(limits_.table_cells)));
}

std::size_t Reading::check_table(const Axes& axes) const {
  if (has_room_for(axes)) return static_cast<std::size_t>(count_cells(axes));
  throw too_large("{}; split it into constraints on fewer variables, or use smaller domains",
                  excess_of(axes));
}

void Reading::reserve_cells(std::size_t cells) {
  cells_ += cells;
  if (cells_ <= limits_.total_cells) return;
  throw too_large(
      "the problem would pass the limit of {} cells in all; use smaller domains or constraints on "
      "fewer variables",
      format_count(static_cast<double>(limits_.total_cells)));
}

void Reading::reserve_domain(std::size_t values) {
  if (values > limits_.domain_values) {
    throw too_large("it has more than the limit of {}; use coarser steps",
                    plural(limits_.domain_values, "value"));
  }
  reserve_cells(values * kCellsPerValue);
}

Error Reading::out_of_steps() const {
  return too_large(
      "filling the tables would pass the limit of {} steps; use shorter expressions, or "
      "constraints on fewer variables",
      format_count(static_cast<double>(limits_.steps)));
}

void Reading::append_range(Domain& domain, std::int64_t low, std::int64_t high) {
  if (low > high) {
    throw bad_input("the range {} .. {} is empty; write the smaller end first", low, high);
  }
  const std::size_t span = static_cast<std::size_t>(high) - static_cast<std::size_t>(low);
  const std::size_t count = std::min(span, limits_.domain_values) + 1;
  const std::size_t size = domain.size() + count;
  reserve_domain(size > limits_.domain_values ? size : count);
  for (std::size_t i = 0; i < count; ++i) domain.emplace_back(low + static_cast<std::int64_t>(i));
}

void Reading::warn(std::string_view topic, int most, Place place, std::string_view message) {
  if (!warn_) return;
  int& given = warnings_by_topic_[std::string(topic)];
  if (given == most) return;
  ++given;
  warn_(fmt::format("{}: {}", place.to_string(), message));
}

std::string Reading::describe(Place place) {
  if (place.source != last_described_.source) {
    last_described_ = {place.source};
    last_line_ = 1;
  }
  const auto [first, last] = std::minmax(last_described_.offset, place.offset);
  const std::string_view text = place.source->text;
  const auto lines = static_cast<std::size_t>(
      std::ranges::count(text.substr(std::min(first, text.size()), last - first), '\n'));
  last_line_ = place.offset < last_described_.offset ? last_line_ - lines : last_line_ + lines;
  last_described_ = place;
  return fmt::format("{}:{}", place.source->name, last_line_);
}

void Reading::finish_part() {
  ++parts_finished_;
  report_progress(0, 1);
}

void Reading::report_progress(std::size_t done_in_part, std::size_t total_in_part) const {
  if (!on_progress_) return;
  const double in_part = static_cast<double>(done_in_part) / static_cast<double>(total_in_part);
  on_progress_("reading", (static_cast<double>(parts_finished_) + in_part) /
                              static_cast<double>(parts_expected_));
}

}  // namespace asymdpop
