#include "common/formats/yaml/tables.h"

#include <algorithm>
#include <set>

#include "common/base/text.h"
#include "common/input/table_builder.h"
#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

// A cell's number, as far as the variables so far decide it. There is none if a fixed variable has
// another value.
using Cell = std::optional<std::size_t>;

Cell narrow(Cell cell, const Symbol& variable, std::size_t position) {
  if (!cell) return cell;
  if (variable.fixed) return *variable.fixed == position ? cell : std::nullopt;
  return *cell * variable.domain->values()->size() + position;
}

void fill_nested(const Node& costs, std::span<const Symbol> variables, Cell cell,
                 TableBuilder& table, Reading& reading) {
  if (variables.empty()) {
    if (costs.is_list() || costs.is_map()) {
      throw costs.error("'costs' is nested too deep; use one level for each variable");
    }
    const Decimal cost = reading.cost(costs.text(), costs.place());
    if (cell) table.set(*cell, cost);
    return;
  }
  const Symbol& outer = variables.front();
  const std::size_t size = outer.domain->values()->size();
  if (costs.is_map()) {
    std::set<std::size_t> given;
    for (const auto& [value, inner] : costs.entries()) {
      const std::size_t position = outer.domain->position(value, outer.variable.name);
      if (!given.insert(position).second) {
        throw value.error("{} has a cost already; remove one", quote(value.text()));
      }
      fill_nested(inner, variables.subspan(1), narrow(cell, outer, position), table, reading);
    }
    return;
  }
  if (!costs.is_list() || costs.items().size() != size) {
    throw costs.error(
        "'costs' has {} where {} has {}; give a list with one item for each, or a map by value, "
        "the first variable being the outer index",
        costs.is_list() ? "a list of " + plural(costs.items().size(), "item") : "no list",
        quote(outer.variable.name), plural(size, "value"));
  }
  for (std::size_t position = 0; position < size; ++position) {
    fill_nested(costs.items()[position], variables.subspan(1), narrow(cell, outer, position), table,
                reading);
  }
}

struct Word {
  std::string_view text;
  bool quoted = false;
};

// Removes one combination, such as `2 'too bad'`, and the bar after it, from `text`.
std::vector<Word> take_combination(std::string_view& text) {
  std::vector<Word> words;
  for (text = trim(text); !text.empty() && text.front() != '|'; text = trim(text)) {
    const bool opens = text.front() == '\'' || text.front() == '"';
    const std::size_t close = opens ? text.find(text.front(), 1) : std::string_view::npos;
    if (close != std::string_view::npos) {
      words.push_back({text.substr(1, close - 1), true});
      text.remove_prefix(close + 1);
    } else {
      const auto end = std::ranges::find_if(text, [](char c) { return c == '|' || is_space(c); });
      words.push_back({{text.begin(), end}});
      text.remove_prefix(words.back().text.size());
    }
  }
  if (!text.empty()) text.remove_prefix(1);
  return words;
}

Cell cell_of(std::vector<Word> words, const std::vector<Symbol>& variables, Place place) {
  if (variables.size() == 1) {  // Then a value with spaces needs no quotes.
    const std::string_view last = words.back().text;
    words = {{{words.front().text.data(), last.data() + last.size()}, words.front().quoted}};
  }
  if (words.size() != variables.size()) {
    throw place.error(
        "the combination that starts with {} has {} for {}; give one for each, separate "
        "combinations with '|', and put a value with spaces in quotes",
        quote(words.front().text), plural(words.size(), "value"),
        plural(variables.size(), "variable"));
  }
  Cell cell = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Symbol& symbol = variables[i];
    cell = narrow(
        cell, symbol,
        symbol.domain->position(words[i].text, words[i].quoted, symbol.variable.name, place));
  }
  return cell;
}

void fill_listed(const Entry& listed, const std::vector<Symbol>& variables, TableBuilder& table,
                 Reading& reading) {
  const Decimal cost = reading.cost(listed.key.text(), listed.key.place());
  const Place place = listed.value.place();
  for (std::string_view rest = listed.value.text(); !rest.empty();) {
    std::vector<Word> words = take_combination(rest);
    const Cell cell = words.empty() ? std::nullopt : cell_of(std::move(words), variables, place);
    if (!cell) continue;
    if (table.is_set(*cell)) {
      reading.warn_once("listed twice", place,
                        "a combination is listed twice; its last cost holds");
    }
    table.set(*cell, cost);
  }
}

// A table that is full already never looks at its default.
std::shared_ptr<const Costs> with_default(TableBuilder& table, const Node& constraint,
                                          const Axes& axes, std::string_view key,
                                          Reading& reading) {
  for (std::size_t cell = 0; cell < table.size(); ++cell) {
    if (table.is_set(cell)) continue;
    const Node* fallback = constraint.find("default");
    if (fallback == nullptr || fallback->is_null()) {
      throw bad_input("there is no cost for {}; list it under '{}', or add a 'default'",
                      describe_cell(axes, cell), key);
    }
    table.set_remaining(reading.cost(fallback->text(), fallback->place()));
  }
  return table.finish();
}

}  // namespace

std::shared_ptr<const Costs> read_nested_costs(const Node& constraint,
                                               const std::vector<Symbol>& variables,
                                               Reading& reading) {
  const Axes axes = free_axes(variables);
  TableBuilder table(axes, reading);
  fill_nested(constraint.at("costs"), variables, 0, table, reading);
  return with_default(table, constraint, axes, "costs", reading);
}

std::shared_ptr<const Costs> read_listed_costs(const Node& constraint,
                                               const std::vector<Symbol>& variables,
                                               Reading& reading) {
  const Axes axes = free_axes(variables);
  TableBuilder table(axes, reading);
  if (const Node* values = constraint.find("values")) {
    if (values->is_list()) {
      throw values->error("'values' maps each cost to its combinations; call a table 'costs'");
    }
    for (const Entry& listed : values->entries()) fill_listed(listed, variables, table, reading);
  }
  return with_default(table, constraint, axes, "values", reading);
}

}  // namespace asymdpop::yaml
