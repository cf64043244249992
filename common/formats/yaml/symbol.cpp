#include "common/formats/yaml/symbol.h"

#include <set>

#include "common/input/words.h"

namespace asymdpop::yaml {

const Symbol& look_up(std::string_view name, const Symbols& symbols, Place place) {
  if (const auto found = symbols.find(name); found != symbols.end()) return found->second;
  if (is_one_of(name, {"inf", "infinity"})) {
    throw place.error("unknown variable '{}'; write infinity as float('inf')", name);
  }
  std::set<std::string_view> names;
  for (const auto& symbol : symbols) names.insert(symbol.first);
  throw place.error("unknown variable {}; {}", quote(name),
                    did_you_mean(name, names, "declare it under 'variables', or quote a value"));
}

Axes free_axes(const std::vector<Symbol>& variables) {
  Axes axes;
  for (const Symbol& symbol : variables) {
    if (!symbol.fixed) axes.push_back(&symbol.variable);
  }
  return axes;
}

std::vector<std::size_t> free_scope(const std::vector<Symbol>& variables) {
  std::vector<std::size_t> scope;
  for (const Symbol& symbol : variables) {
    if (!symbol.fixed) scope.push_back(symbol.index);
  }
  return scope;
}

}  // namespace asymdpop::yaml
