#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

#include "common/problem/value.h"

// Python's values. What would raise an exception in Python throws an Error.
namespace asymdpop::expression {

struct Container;

using Text = std::shared_ptr<const std::string>;
using Object = std::variant<bool, std::int64_t, double, Text, std::shared_ptr<const Container>>;

// Invariants:
// (1) Only `change_in_place` changes a container, and only one that has a single holder.
// (2) `weight`, `depth` and `has_unknown` are true of its present contents, and within the limits.
struct Container {
  // `keys`, `values` and `entries` are the views of a dict. An unknown stands for a value that
  // depends on variables, while a program is traced.
  enum class Kind { list, tuple, dict, set, keys, values, entries, unknown };

  Kind kind;
  std::vector<Object> items;   // A dict has its keys here.
  std::vector<Object> values;  // Only a dict has values.
  // This maps a key's hash to its position in `items`.
  std::unordered_multimap<std::size_t, std::size_t> key_positions;
  std::weak_ptr<const Container> viewed;  // A view shows this dict.
  std::size_t weight = 1;
  std::size_t depth = 1;
  bool has_unknown = false;  // It is an unknown, or holds one at any depth.
  std::size_t unknown = 0;   // The tracer knows an unknown by this number.

  bool is_sequence() const { return kind == Kind::list || kind == Kind::tuple; }
  bool is_keyed() const { return kind == Kind::dict || kind == Kind::set || kind == Kind::keys; }
  bool is_view() const { return kind >= Kind::keys && kind <= Kind::entries; }
  bool is_like_set() const { return kind == Kind::set || (is_view() && kind != Kind::values); }
};

// The most letters and items, nested ones included, that one object may hold.
inline constexpr std::size_t kMostWeight = 1'000'000;

Object to_object(const Value& value);
Object make_text(std::string text);

// For a dict, `items` are keys and values in turn.
Object make_container(Container::Kind kind, std::vector<Object> items);

inline Object list_of(std::vector<Object> items) {
  return make_container(Container::Kind::list, std::move(items));
}
Object make_view(Container::Kind kind, const std::shared_ptr<const Container>& dict);

Object make_unknown(std::size_t number);

// Returns an equal object that shares no list, dict or set with this one.
Object deep_copy(const Object& object);

// Changes the container that `keys` lead to from `root`. Python would show the change under every
// name that the container has, so it is an Error if there is another.
void change_in_place(Object& root, std::span<const Object> keys,
                     const std::function<void(Container&)>& change);
// These are for such a change. `put` sets the item of a list or a dict, or adds `key` to a set.
void put(Container& container, const Object& key, Object value);
std::optional<std::size_t> find_key(const Container& container, const Object& key);

// Each gives null if the object is of another type.
inline const std::string* as_text(const Object& object) {
  return object.index() == 3 ? std::get<3>(object).get() : nullptr;
}
inline const Container* as_container(const Object& object) {
  return object.index() == 4 ? std::get<4>(object).get() : nullptr;
}

inline bool is_a(const Object& object, Container::Kind kind) {
  return as_container(object) != nullptr && as_container(object)->kind == kind;
}

inline bool is_number(const Object& object) { return object.index() <= 2; }
inline bool is_whole(const Object& object) { return object.index() <= 1; }
inline bool is_unknown(const Object& object) { return is_a(object, Container::Kind::unknown); }
inline bool has_unknown(const Object& object) {
  return as_container(object) != nullptr && as_container(object)->has_unknown;
}

// Requires is_whole.
inline std::int64_t to_whole(const Object& object) {
  const auto* whole = std::get_if<std::int64_t>(&object);
  return whole != nullptr ? *whole : std::int64_t{std::get<bool>(object)};
}

// Does `to = from`, but quickly for whole numbers. That is why spare objects start as kZero.
inline void store(Object& to, auto&& from) {
  if (to.index() == 1 && from.index() == 1) {
    std::get<1>(to) = std::get<1>(from);
  } else {
    to = std::forward<decltype(from)>(from);
  }
}
inline constexpr std::int64_t kZero = 0;

// Requires is_number.
inline double to_real(const Object& object) {
  return is_whole(object) ? static_cast<double>(to_whole(object)) : std::get<double>(object);
}

// Each throws an Error if the object is of another type.
const Object& number_in(const Object& object);
std::int64_t whole_in(const Object& object);
const std::string& text_in(const Object& object);

// Counts the letters and items inside an object, which bound the work of any one operation on it.
std::size_t weight_of(const Object& object);
void check_weight(std::size_t weight);

// Describes an object for a message, as in "the string 'red'" or "a list".
std::string describe(const Object& object);

bool is_true(const Object& object);
bool equal(const Object& left, const Object& right);
bool less(const Object& left, const Object& right, bool or_equal);
bool contains(const Object& container, const Object& item);
Object subscript(const Object& container, const Object& key);

// Returns the position that an index, which may count from the end, means among `count` items.
std::size_t position_of(const Object& index, std::size_t count);

// Returns what a `for` loop would see: items, keys or letters.
std::vector<Object> items_of(const Object& object);

}  // namespace asymdpop::expression
