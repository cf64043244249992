#include "common/formats/xcsp/relation.h"

#include <algorithm>
#include <optional>

#include "common/base/text.h"
#include "common/input/table_builder.h"
#include "common/input/words.h"

namespace asymdpop::xcsp {
namespace {

// Removes the text up to `separator` from `text`, and the separator too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

// Removes a word of a few digits from `text`. Nearly every word of a large file is one, so this
// spares most of them the general parsers.
inline std::optional<std::int64_t> take_digits(std::string_view& text) {
  constexpr std::size_t kLongest = 18;
  const std::size_t start = text.starts_with(' ') ? 1 : 0;
  std::size_t end = start;
  std::int64_t number = 0;
  for (; end < std::min(text.size(), kLongest) && is_digit(text[end]); ++end) {
    number = number * 10 + (text[end] - '0');
  }
  if (end == start || (end < text.size() && text[end] != ' ')) return std::nullopt;
  text.remove_prefix(end);
  return number;
}

class RelationReader {
 public:
  RelationReader(const std::vector<Column>& columns, const Axes& axes, Reading& reading,
                 Place place)
      : columns_(columns), axes_(axes), reading_(reading), place_(place), positions_(axes.size()) {
    sides_.emplace_back(axes, reading);
  }

  Sides read_soft(std::string_view tuples, std::string_view default_cost) {
    for (const std::size_t length = tuples.size(); !tuples.empty();) {
      reading_.advance_in_part(length - tuples.size(), length);
      std::string_view row = take_until(tuples, '|');
      if (row.find(':') != std::string_view::npos) read_costs(take_until(row, ':'));
      add_tuple(row);
    }
    read_costs(default_cost.empty() ? "0" : default_cost);
    return finish();
  }

  Sides read_hard(std::string_view tuples, Cost listed, Cost others) {
    costs_ = {{listed}};
    for (const std::size_t length = tuples.size(); !tuples.empty();) {
      reading_.advance_in_part(length - tuples.size(), length);
      add_tuple(take_until(tuples, '|'));
    }
    costs_ = {{others}};
    return finish();
  }

 private:
  // The costs hold for every tuple until the next costs.
  void read_costs(std::string_view text) {
    costs_.clear();
    for (std::string_view rest = text; !rest.empty();) {
      if (const auto digits = take_digits(rest)) {
        costs_.push_back({*digits});
      } else if (const std::string_view word = take_word(rest); !word.empty()) {
        costs_.push_back(reading_.cost(word, place_));
      }
    }
    if (costs_.empty() || (costs_.size() > 1 && costs_.size() != columns_.size())) {
      throw bad_input("{} is {} for {}; give one cost, or one for each variable's agent",
                      quote(trim(text)), plural(costs_.size(), "cost"),
                      plural(columns_.size(), "variable"));
    }
    while (sides_.size() < costs_.size()) add_side();
  }

  void add_side() {
    TableBuilder side(axes_, reading_);
    for (std::size_t cell = 0; cell < side.size(); ++cell) {
      if (sides_[0].is_set(cell)) side.set(cell, {});
    }
    sides_.push_back(std::move(side));
  }

  // A single cost among pairs falls to the first side, and a single infinity to all.
  Decimal cost_of(std::size_t side) const {
    if (side < costs_.size()) return costs_[side];
    return {costs_[0].units == kForbidden ? kForbidden : 0};
  }

  void add_tuple(std::string_view row) {
    if (std::ranges::all_of(row, is_space)) return;
    if (costs_.empty()) {
      throw bad_input("the tuple {} has no cost; write one before it, as in 5: 1 2",
                      quote(trim(row)));
    }
    const std::optional<std::size_t> cell = cell_of(row);
    if (!cell) return;
    for (std::size_t side = 0; side < sides_.size(); ++side) sides_[side].set(*cell, cost_of(side));
  }

  std::optional<std::size_t> cell_of(std::string_view row) {
    std::string_view rest = row;
    std::size_t cell = 0;
    std::size_t axes_seen = 0;
    bool inside = true;
    for (const Column& column : columns_) {
      const std::optional<std::size_t> position = take_position(*column.domain, rest, row);
      if (column.axis == axes_seen) {
        positions_[axes_seen++] = position.value_or(0);
        cell = cell * column.domain->values()->size() + positions_[column.axis];
      }
      inside = inside && position == positions_[column.axis];
    }
    if (!take_word(rest).empty()) throw wrong_length(row);
    return inside ? std::optional(cell) : std::nullopt;
  }

  std::optional<std::size_t> take_position(const IndexedDomain& domain, std::string_view& rest,
                                           std::string_view row) const {
    if (const auto digits = take_digits(rest)) return domain.position(*digits);
    const std::string_view word = take_word(rest);
    if (word.empty()) throw wrong_length(row);
    return domain.position(word);
  }

  Error wrong_length(std::string_view row) const {
    return bad_input(
        "the tuple {} does not fit a scope of {}; give a value for each, and separate "
        "tuples with '|'",
        quote(trim(row)), plural(columns_.size(), "variable"));
  }

  Sides finish() {
    Sides tables;
    for (std::size_t side = 0; side < sides_.size(); ++side) {
      sides_[side].set_remaining(cost_of(side));
      tables.push_back(sides_[side].finish());
    }
    return tables;
  }

  const std::vector<Column>& columns_;
  const Axes& axes_;
  Reading& reading_;
  Place place_;
  std::vector<std::size_t> positions_;  // These are the present tuple's positions on each axis.
  std::vector<Decimal> costs_;
  std::vector<TableBuilder> sides_;
};

}  // namespace

Sides tabulate_relation(const Element& relation, const std::vector<Column>& columns,
                        const Axes& axes, Reading& reading) {
  const std::string tuples = relation.text();
  reading.spend_steps(tuples.size());
  // Tuples that have costs need no word for it.
  const bool is_plainly_soft =
      relation.attribute("semantics").empty() && tuples.find(':') != std::string::npos;
  const std::string_view semantics = is_plainly_soft ? "soft" : relation.required("semantics");
  for (const std::string_view name : relation.attribute_names()) {
    if (!is_near_miss(name, "defaultCost")) continue;
    throw bad_input("unknown attribute {}; did you mean 'defaultCost'?", quote(name));
  }
  RelationReader reader(columns, axes, reading, relation.place());
  if (semantics == "soft") return reader.read_soft(tuples, relation.attribute("defaultCost"));
  if (semantics == "supports") return reader.read_hard(tuples, 0, kForbidden);
  if (semantics == "conflicts") return reader.read_hard(tuples, kForbidden, 0);
  throw bad_input("unknown semantics {}; write soft, supports or conflicts", quote(semantics));
}

}  // namespace asymdpop::xcsp
