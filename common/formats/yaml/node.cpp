#include "common/formats/yaml/node.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "common/input/words.h"

namespace asymdpop::yaml {

Node::Node(Kind kind, Place place, const void* content, std::size_t size)
    : source_(place.source),
      content_(content),
      size_(static_cast<std::uint32_t>(size)),
      offset_(static_cast<std::uint32_t>(place.offset)),
      kind_(kind) {}

Node::Node(Place place, std::span<const Node> items)
    : Node(Kind::list, place, items.data(), items.size()) {}

Node::Node(Place place, std::span<const Entry> entries)
    : Node(Kind::map, place, entries.data(), entries.size()) {}

std::string_view Node::text() const {
  if (is_null()) throw error("a value is missing; write one, in quotes if it is the word null");
  if (!is_scalar()) {
    throw error("expected one value, not {}; put text that has brackets or ': ' in quotes",
                describe());
  }
  return {static_cast<const char*>(content_), size_};
}

std::string_view Node::name() const {
  if (text().empty()) throw error("a name is empty; write one");
  return text();
}

std::span<const Node> Node::items() const {
  if (!is_list() && !is_null()) throw error("expected a list, not {}; write [a, b]", describe());
  return {static_cast<const Node*>(content_), size_};
}

std::span<const Node> Node::one_or_more() const {
  return is_scalar() ? std::span<const Node>(this, 1) : items();
}

std::span<const Entry> Node::entries() const {
  if (!is_map() && !is_null()) {
    throw error(
        "expected keys with values, not {}; write 'key: value', with a space after the colon",
        describe());
  }
  return {static_cast<const Entry*>(content_), size_};
}

const Node* Node::find(std::string_view key) const {
  for (const Entry& entry : entries()) {
    if (entry.key.text() == key) return &entry.value;
  }
  return nullptr;
}

const Node& Node::at(std::string_view key) const {
  if (const Node* value = find(key)) return *value;
  refuse_misspelt_keys({key});
  throw error("the key '{}' is missing; add it", key);
}

void Node::refuse_unknown_keys(std::initializer_list<std::string_view> keys) const {
  refuse_misspelt_keys(keys);
  for (const Entry& entry : entries()) {
    if (is_one_of(entry.key.text(), keys)) continue;
    throw entry.key.error("unknown key {}; the keys here are {}", quote(entry.key.text()),
                          fmt::join(keys, ", "));
  }
}

void Node::refuse_misspelt_keys(std::initializer_list<std::string_view> keys) const {
  for (const Entry& entry : entries()) {
    const std::string_view key = entry.key.text();
    if (is_one_of(key, keys)) continue;
    for (const std::string_view known : keys) {
      if (is_near_miss(key, known)) {
        throw entry.key.error("unknown key {}; did you mean '{}'?", quote(key), known);
      }
      // In braces, `owner:cafe` and `owner cafe` are keys without a value.
      if (entry.value.is_null() && key.substr(0, key.find_first_of(":= ")) == known) {
        throw entry.key.error("unknown key {}; write '{}: ', with a space after the colon",
                              quote(key), known);
      }
    }
  }
}

std::string Node::describe() const {
  if (is_list()) return "a list";
  if (is_map()) return "keys with values";
  return quote(text());
}

}  // namespace asymdpop::yaml
