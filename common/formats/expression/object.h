#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

#include "common/problem/value.h"

// Python's values. What would raise an exception in Python throws an Error.
namespace asymdpop::expression {

struct Container;

using Text = std::shared_ptr<const std::string>;
using Object = std::variant<bool, std::int64_t, double, Text, std::shared_ptr<const Container>>;

struct Container {
  enum class Kind { list, tuple, dict };

  Kind kind;
  std::vector<Object> items;   // A dict has its keys here.
  std::vector<Object> values;  // Only a dict has values.
  // This maps a key's hash to its position in `items`.
  std::unordered_multimap<std::size_t, std::size_t> key_positions;
  std::size_t weight = 1;
  std::size_t depth = 1;
};

// The most letters and items, nested ones included, that one object may hold.
inline constexpr std::size_t kMostWeight = 1'000'000;

Object to_object(const Value& value);
Object make_text(std::string text);

// For a dict, `items` are keys and values in turn.
Object make_container(Container::Kind kind, std::vector<Object> items);

// Each gives null if the object is of another type.
const std::string* as_text(const Object& object);
const Container* as_container(const Object& object);

inline bool is_number(const Object& object) { return object.index() <= 2; }
inline bool is_whole(const Object& object) { return object.index() <= 1; }
std::int64_t to_whole(const Object& object);  // Requires is_whole.
double to_real(const Object& object);         // Requires is_number.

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

// Returns what a `for` loop would see: items, keys or letters.
std::vector<Object> items_of(const Object& object);

}  // namespace asymdpop::expression
