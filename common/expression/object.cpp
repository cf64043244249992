#include "common/expression/object.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/input/limits.h"
#include "common/input/words.h"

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
    throw bad_input("{} cannot be the key of a dict, or in a set; use a tuple", describe(key));
  }
  std::size_t hash = 0;
  for (const Object& item : as_container(key)->items) hash = hash * 1'000'003 + hash_of(item);
  return hash;
}

void weigh(Container& container) {
  container.weight = container.depth = 1;
  container.has_unknown = false;
  for (const std::vector<Object>* objects : {&container.items, &container.values}) {
    container.weight += objects->size();
    for (const Object& object : *objects) {
      if (is_number(object)) continue;
      container.weight += weight_of(object);
      const Container* inner = as_container(object);
      if (inner == nullptr) continue;
      container.depth = std::max(container.depth, inner->depth + 1);
      container.has_unknown = container.has_unknown || inner->has_unknown;
    }
  }
  check_weight(container.weight);
  if (container.depth > kMostNesting) {
    throw too_large("lists are nested deeper than the limit of {}; flatten them", kMostNesting);
  }
}

bool holds(const Container& container, const Object& item) {
  if (container.is_keyed()) return find_key(container, item).has_value();
  return std::ranges::any_of(container.items, std::bind_front(equal, item));
}

bool is_subset(const Container& part, const Container& whole) {
  return std::ranges::all_of(part.items, [&](const Object& item) { return holds(whole, item); });
}

bool equal_containers(const Container& left, const Container& right) {
  if (left.items.size() != right.items.size()) return false;
  if (left.is_like_set() && right.is_like_set()) {
    return left.is_view() ? is_subset(left, right) : is_subset(right, left);
  }
  if (left.kind != right.kind || left.kind == Kind::values) return &left == &right;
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

Error missing_key(const Object& key) {
  return bad_input("the dict has no key for {}; add it", describe(key));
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
  auto container = std::make_shared<Container>();
  container->kind = kind;
  if (!container->is_keyed()) {
    container->items = std::move(items);
  } else {
    const std::size_t step = kind == Kind::dict ? 2 : 1;
    for (std::size_t i = 0; i < items.size(); i += step) {
      put(*container, items[i], items[i + step - 1]);
    }
  }
  weigh(*container);
  return container;
}

Object make_view(Kind kind, const std::shared_ptr<const Container>& dict) {
  std::vector<Object> items = kind == Kind::values ? dict->values : dict->items;
  for (std::size_t at = 0; kind == Kind::entries && at < items.size(); ++at) {
    items[at] = make_container(Kind::tuple, {items[at], dict->values[at]});
  }
  Object view = make_container(kind, std::move(items));
  const_cast<Container*>(as_container(view))->viewed = dict;
  return view;
}

Object make_unknown(std::size_t number) {
  return std::make_shared<Container>(
      Container{.kind = Kind::unknown, .has_unknown = true, .unknown = number});
}

Object deep_copy(const Object& object) {
  const Container* original = as_container(object);
  if (original == nullptr) return object;
  auto copy = std::make_shared<Container>(*original);
  for (Object& item : copy->items) item = deep_copy(item);
  for (Object& value : copy->values) value = deep_copy(value);
  return copy;
}

void change_in_place(Object& root, std::span<const Object> keys,
                     const std::function<void(Container&)>& change) {
  const auto* held = std::get_if<std::shared_ptr<const Container>>(&root);
  if (held == nullptr || (*held)->kind == Kind::unknown || (*held)->is_view() ||
      (keys.empty() && (*held)->kind == Kind::tuple)) {
    throw bad_input("{} cannot be changed; make a new one", describe(root));
  }
  if (held->use_count() > 1) {
    throw bad_input(
        "{} is changed while another name, list or loop has it; change a copy, as from list(...)",
        describe(root));
  }
  // Every container is made as a variable, and nothing else can see this one.
  Container& container = *std::const_pointer_cast<Container>(*held);
  if (keys.empty()) {
    change(container);
  } else if (container.is_sequence()) {
    change_in_place(container.items[position_of(keys[0], container.items.size())], keys.subspan(1),
                    change);
  } else if (const auto position =
                 container.kind == Kind::dict ? find_key(container, keys[0]) : std::nullopt) {
    change_in_place(container.values[*position], keys.subspan(1), change);
  } else {
    throw missing_key(keys[0]);
  }
  weigh(container);
}

void put(Container& container, const Object& key, Object value) {
  if (container.is_sequence()) {
    container.items[position_of(key, container.items.size())] = std::move(value);
    return;
  }
  const std::size_t position = find_key(container, key).value_or(container.items.size());
  if (position == container.items.size()) {
    // A few keys are quicker to search than to index.
    constexpr std::size_t kMostUnindexed = 8;
    container.items.push_back(key);
    if (container.kind == Kind::dict) container.values.emplace_back();
    for (std::size_t next = container.key_positions.size();
         position >= kMostUnindexed && next <= position; ++next) {
      container.key_positions.emplace(hash_of(container.items[next]), next);
    }
  }
  if (container.kind == Kind::dict) container.values[position] = std::move(value);
}

std::optional<std::size_t> find_key(const Container& container, const Object& key) {
  if (container.key_positions.empty()) {
    if (as_container(key) != nullptr) hash_of(key);  // This throws unless it can be a key.
    const auto found = std::ranges::find_if(container.items, [&key](const Object& item) {
      return (as_text(item) == nullptr) == (as_text(key) == nullptr) && equal(item, key);
    });
    return found == container.items.end()
               ? std::nullopt
               : std::optional<std::size_t>(found - container.items.begin());
  }
  for (auto [entry, end] = container.key_positions.equal_range(hash_of(key)); entry != end;
       ++entry) {
    if (equal(container.items[entry->second], key)) return entry->second;
  }
  return std::nullopt;
}

const Object& number_in(const Object& object) {
  if (!is_number(object)) throw bad_input("{} is not a number; give one", describe(object));
  return object;
}

std::int64_t whole_in(const Object& object) {
  if (!is_whole(object)) throw bad_input("{} is not a whole number; give one", describe(object));
  return to_whole(object);
}

const std::string& text_in(const Object& object) {
  const std::string* text = as_text(object);
  if (text == nullptr) {
    throw bad_input("{} is not a string; give one, or use str(...)", describe(object));
  }
  return *text;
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
  constexpr std::array kNames{"a list", "a tuple",  "a dict",  "a set",
                              "keys()", "values()", "items()", "a variable's value"};
  return kNames[static_cast<std::size_t>(as_container(object)->kind)];
}

bool is_true(const Object& object) {
  if (is_number(object)) return to_real(object) != 0;
  if (const Container* container = as_container(object)) return !container->items.empty();
  refuse_as_boolean(object, {"no", "off"});
  return !as_text(object)->empty();
}

bool equal(const Object& left, const Object& right) {
  if (is_whole(left) && is_whole(right)) return to_whole(left) == to_whole(right);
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
  if (is_whole(left) && is_whole(right)) return ordered(to_whole(left), to_whole(right));
  if (is_number(left) && is_number(right)) return ordered(to_exact(left), to_exact(right));
  if (as_text(left) && as_text(right)) return ordered(*as_text(left), *as_text(right));
  const Container* first = as_container(left);
  const Container* second = as_container(right);
  if (first && second && first->is_like_set() && second->is_like_set()) {
    return ordered(first->items.size(), second->items.size()) && is_subset(*first, *second);
  }
  if (!first || !second || first->kind != second->kind || !first->is_sequence()) {
    throw bad_input("{} and {} have no order; compare values of one type", describe(left),
                    describe(right));
  }
  const auto [a, b] = std::ranges::mismatch(first->items, second->items, equal);
  if (a != first->items.end() && b != second->items.end()) return less(*a, *b, or_equal);
  return ordered(first->items.size(), second->items.size());
}

bool contains(const Object& container, const Object& item) {
  if (const Container* held = as_container(container)) return holds(*held, item);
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
  if (held == nullptr) {
    const std::vector<Object> letters = items_of(container);
    return letters[position_of(key, letters.size())];
  }
  if (held->is_sequence()) return held->items[position_of(key, held->items.size())];
  if (held->kind != Kind::dict) {
    throw bad_input("{} has no index; use sorted(...)", describe(container));
  }
  if (const auto position = find_key(*held, key)) return held->values[*position];
  throw missing_key(key);
}

std::size_t position_of(const Object& index, std::size_t count) {
  if (!is_whole(index)) throw bad_input("{} is not an index; use a whole number", describe(index));
  const std::int64_t position = to_whole(index);
  const auto size = static_cast<std::int64_t>(count);
  if (position >= size || position < -size) {
    throw bad_input("the index {} is outside {}; the first index is 0", position,
                    plural(count, "item"));
  }
  return position < 0 ? position + size : position;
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
