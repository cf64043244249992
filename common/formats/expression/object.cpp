#include "common/formats/expression/object.h"

#include <algorithm>
#include <cstring>
#include <optional>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/formats/input/words.h"
#include "common/formats/limits.h"

namespace asymdpop::expression {
namespace {

using Kind = Container::Kind;

// A long double holds every whole number and every double exactly.
long double to_exact(const Object& number) {
  return is_whole(number) ? static_cast<long double>(to_whole(number)) : std::get<double>(number);
}

std::size_t hash_of(const Object& key) {
  if (is_number(key)) return std::hash<double>()(to_real(key));
  if (const std::string* text = as_text(key)) return std::hash<std::string>()(*text);
  if (as_container(key)->kind != Kind::tuple) {
    throw bad_input("{} cannot be the key of a dict; use a tuple", describe(key));
  }
  std::size_t hash = 0;
  for (const Object& item : as_container(key)->items) hash = hash * 1'000'003 + hash_of(item);
  return hash;
}

std::optional<std::size_t> find_key(const Container& dict, const Object& key) {
  for (auto [entry, end] = dict.key_positions.equal_range(hash_of(key)); entry != end; ++entry) {
    if (equal(dict.items[entry->second], key)) return entry->second;
  }
  return std::nullopt;
}

void put(Container& dict, Object key, Object value) {
  if (const auto position = find_key(dict, key)) {
    dict.values[*position] = std::move(value);
    return;
  }
  dict.key_positions.emplace(hash_of(key), dict.items.size());
  dict.items.push_back(std::move(key));
  dict.values.push_back(std::move(value));
}

bool equal_containers(const Container& left, const Container& right) {
  if (left.kind != right.kind || left.items.size() != right.items.size()) return false;
  if (left.kind != Kind::dict) return std::ranges::equal(left.items, right.items, equal);
  for (std::size_t i = 0; i < left.items.size(); ++i) {
    const auto position = find_key(right, left.items[i]);
    if (!position || !equal(left.values[i], right.values[*position])) return false;
  }
  return true;
}

// pyDcop's YAML 1.1 makes booleans of these words. Here they are strings, so an expression that
// treats them as booleans would silently mean something else.
void refuse_as_boolean(const Object& object, std::initializer_list<std::string_view> words) {
  const std::string* text = as_text(object);
  if (text == nullptr || text->size() > 3 || !is_one_of(lower_case(*text), words)) return;
  throw bad_input(
      "the value '{0}' is a string, not a boolean; compare it with '{0}', or write the domain as "
      "[true, false]",
      *text);
}

const Object& item_at(const std::vector<Object>& items, const Object& index) {
  if (!is_whole(index)) throw bad_input("{} is not an index; use a whole number", describe(index));
  const std::int64_t position = to_whole(index);
  if (position >= std::ssize(items) || position < -std::ssize(items)) {
    throw bad_input("the index {} is outside {}; the first index is 0", position,
                    plural(items.size(), "item"));
  }
  return items[position < 0 ? position + std::ssize(items) : position];
}

}  // namespace

Object to_object(const Value& value) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth;
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return *whole;
  if (const auto* real = std::get_if<double>(&value)) return *real;
  return make_text(std::get<std::string>(value));
}

Object make_text(std::string text) {
  check_weight(text.size());
  return std::make_shared<const std::string>(std::move(text));
}

Object make_container(Kind kind, std::vector<Object> items) {
  Container container{.kind = kind};
  for (const Object& item : items) {
    container.weight += 1 + weight_of(item);
    if (const Container* inner = as_container(item)) {
      container.depth = std::max(container.depth, inner->depth + 1);
    }
  }
  check_weight(container.weight);
  if (container.depth > kMostNesting) {
    throw too_large("lists are nested deeper than the limit of {}; flatten them", kMostNesting);
  }
  if (kind == Kind::dict) {
    for (std::size_t i = 0; i < items.size(); i += 2) put(container, items[i], items[i + 1]);
  } else {
    container.items = std::move(items);
  }
  return std::make_shared<const Container>(std::move(container));
}

const std::string* as_text(const Object& object) {
  const auto* text = std::get_if<Text>(&object);
  return text == nullptr ? nullptr : text->get();
}

const Container* as_container(const Object& object) {
  const auto* container = std::get_if<std::shared_ptr<const Container>>(&object);
  return container == nullptr ? nullptr : container->get();
}

std::int64_t to_whole(const Object& object) {
  const auto* whole = std::get_if<std::int64_t>(&object);
  return whole != nullptr ? *whole : std::int64_t{std::get<bool>(object)};
}

double to_real(const Object& object) {
  return is_whole(object) ? static_cast<double>(to_whole(object)) : std::get<double>(object);
}

std::size_t weight_of(const Object& object) {
  if (is_number(object)) return 0;
  const std::string* text = as_text(object);
  return text != nullptr ? text->size() : as_container(object)->weight;
}

void check_weight(std::size_t weight) {
  if (weight <= kMostWeight) return;
  throw too_large("a string or list is over the limit of {}; write a large table under 'costs'",
                  plural(kMostWeight, "item"));
}

std::string describe(const Object& object) {
  if (const auto* truth = std::get_if<bool>(&object)) return *truth ? "True" : "False";
  if (is_whole(object)) return fmt::format("the number {}", to_whole(object));
  if (is_number(object)) return fmt::format("the number {:#}", to_real(object));
  if (const std::string* text = as_text(object)) return "the string " + quote(*text);
  const Kind kind = as_container(object)->kind;
  return kind == Kind::list ? "a list" : (kind == Kind::tuple ? "a tuple" : "a dict");
}

bool is_true(const Object& object) {
  if (is_number(object)) return to_real(object) != 0;
  if (const Container* container = as_container(object)) return !container->items.empty();
  refuse_as_boolean(object, {"no", "off"});
  return !as_text(object)->empty();
}

bool equal(const Object& left, const Object& right) {
  if (is_number(left) && is_number(right)) return to_exact(left) == to_exact(right);
  if (as_text(left) && as_text(right)) return *as_text(left) == *as_text(right);
  if (as_container(left) && as_container(right)) {
    return equal_containers(*as_container(left), *as_container(right));
  }
  if (std::holds_alternative<bool>(left)) refuse_as_boolean(right, {"yes", "no", "on", "off"});
  if (std::holds_alternative<bool>(right)) refuse_as_boolean(left, {"yes", "no", "on", "off"});
  return false;
}

bool less(const Object& left, const Object& right, bool or_equal) {
  const auto ordered = [&](const auto& a, const auto& b) { return or_equal ? a <= b : a < b; };
  if (is_number(left) && is_number(right)) return ordered(to_exact(left), to_exact(right));
  if (as_text(left) && as_text(right)) return ordered(*as_text(left), *as_text(right));
  const Container* first = as_container(left);
  const Container* second = as_container(right);
  if (!first || !second || first->kind != second->kind || first->kind == Kind::dict) {
    throw bad_input("{} and {} have no order; compare values of one type", describe(left),
                    describe(right));
  }
  const auto [a, b] = std::ranges::mismatch(first->items, second->items, equal);
  if (a != first->items.end() && b != second->items.end()) return less(*a, *b, or_equal);
  return ordered(first->items.size(), second->items.size());
}

bool contains(const Object& container, const Object& item) {
  if (const Container* held = as_container(container)) {
    if (held->kind == Kind::dict) return find_key(*held, item).has_value();
    return std::ranges::any_of(held->items, [&](const Object& each) { return equal(each, item); });
  }
  const std::string* text = as_text(container);
  const std::string* part = as_text(item);
  if (text == nullptr || part == nullptr) {
    throw bad_input("cannot look for {} in {}; put a list after 'in'", describe(item),
                    describe(container));
  }
  // Unlike std::string::find, memmem takes linear time.
  return ::memmem(text->data(), text->size(), part->data(), part->size()) != nullptr;
}

Object subscript(const Object& container, const Object& key) {
  const Container* held = as_container(container);
  if (held == nullptr) return item_at(items_of(container), key);
  if (held->kind != Kind::dict) return item_at(held->items, key);
  if (const auto position = find_key(*held, key)) return held->values[*position];
  throw bad_input("the dict has no key for {}; add it", describe(key));
}

std::vector<Object> items_of(const Object& object) {
  if (const Container* container = as_container(object)) return container->items;
  const std::string* text = as_text(object);
  if (text == nullptr) throw bad_input("{} has no items; give a list", describe(object));
  std::vector<Object> letters;
  for (std::size_t start = 0, end = 0; start < text->size(); start = end) {
    for (++end; ((*text)[end] & 0xc0) == 0x80;) ++end;
    letters.push_back(make_text(text->substr(start, end - start)));
  }
  return letters;
}

}  // namespace asymdpop::expression
