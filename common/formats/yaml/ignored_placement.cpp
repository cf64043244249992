#include "common/formats/yaml/ignored_placement.h"

#include <vector>

#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

// The keys in question are otherwise not read, so none of them may be refused for its shape.
std::span<const Entry> entries_under(const Node& map, std::string_view key) {
  const Node* value = map.is_map() ? map.find(key) : nullptr;
  return value != nullptr && value->is_map() ? value->entries() : std::span<const Entry>();
}

std::vector<Node> names_in(const Node& list) {
  std::vector<Node> names;
  for (const Node& item : list.is_map() ? std::span<const Node>() : list.one_or_more()) {
    if (item.is_scalar()) names.push_back(item);
  }
  return names;
}

}  // namespace

void warn_of_ignored_placement(const Node& root, const Symbols& symbols,
                               const std::function<bool(std::string_view)>& is_placed,
                               Reading& reading) {
  const auto warn = [&](std::string_view key, const Node& variable) {
    if (!symbols.contains(variable.text()) || is_placed(variable.text())) return;
    reading.warn_once(
        key, variable.place(),
        fmt::format("'{}' is ignored, so {} gets an agent of its own; to place a variable, give it "
                    "'agent: NAME', or use --distribution",
                    key, quote(variable.text())));
  };
  for (const Entry& agent : entries_under(root, "hosting_costs")) {
    for (const Entry& computation : entries_under(agent.value, "computations")) {
      warn("hosting_costs", computation.key);
    }
  }
  for (const Entry& agent : entries_under(root, "distribution")) {
    for (const Node& name : names_in(agent.value)) warn("distribution", name);
  }
  const Node* hints = root.find("distribution_hints");
  for (const Entry& hint :
       hints != nullptr ? entries_under(*hints, "host_with") : std::span<const Entry>()) {
    for (const Node& name : names_in(hint.value)) {
      if (!symbols.contains(hint.key.text()) || !symbols.contains(name.text())) continue;
      warn("host_with", name);
      warn("host_with", hint.key);
    }
  }
}

}  // namespace asymdpop::yaml
