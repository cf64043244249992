#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "common/input/source.h"

namespace asymdpop::yaml {

struct Entry;

// A view of one part of a Document, valid while that lives. Scalars stay text, so that `no` and
// `007` are what the reader of each key makes of them. Accessors throw a FileError if the node is
// of another kind; an absent value counts as an empty list or map.
class Node {
 public:
  // `plain` is a scalar without quotes, and `tagged` one marked `!!str`.
  enum class Kind : std::uint8_t { null, plain, quoted, tagged, list, map };

  explicit Node(Place place) : Node(Kind::null, place, nullptr, 0) {}
  Node(Place place, std::string_view text, Kind kind)
      : Node(kind, place, text.data(), text.size()) {}
  Node(Place place, std::span<const Node> items);
  Node(Place place, std::span<const Entry> entries);

  Kind kind() const { return kind_; }
  bool is_null() const { return kind_ == Kind::null; }
  bool is_list() const { return kind_ == Kind::list; }
  bool is_map() const { return kind_ == Kind::map; }
  bool is_scalar() const { return !is_null() && !is_list() && !is_map(); }

  std::string_view text() const;
  std::string_view name() const;  // Returns the text, and throws if that is empty.
  std::span<const Node> items() const;
  std::span<const Node> one_or_more() const;  // Returns the items, or a scalar as a list of one.
  // Returns the entries in the file's order. Their keys are distinct scalars.
  std::span<const Entry> entries() const;

  // Both search linearly for the value of `key`. If there is none, `find` returns null and `at`
  // throws.
  const Node* find(std::string_view key) const;
  const Node& at(std::string_view key) const;

  // Each throws at the first offending key, suggesting what was meant. The second lets other keys
  // pass unless they look like a slip for one of `keys`.
  void refuse_unknown_keys(std::initializer_list<std::string_view> keys) const;
  void refuse_misspelt_keys(std::initializer_list<std::string_view> keys) const;

  Place place() const { return {source_, offset_}; }

  template <typename... Args>
  FileError error(fmt::format_string<Args...> format, Args&&... args) const {
    return place().error(format, std::forward<Args>(args)...);
  }

 private:
  Node(Kind kind, Place place, const void* content, std::size_t size);

  std::string describe() const;

  const Source* source_;
  const void* content_;  // This points to `size_` letters, nodes or entries.
  std::uint32_t size_;
  std::uint32_t offset_;
  Kind kind_;
};

struct Entry {
  Node key;
  Node value;
};

}  // namespace asymdpop::yaml
