#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string_view>

#include "common/formats/yaml/node.h"
#include "common/input/reading.h"
#include "common/problem/value.h"

namespace asymdpop::yaml {

// The values of a domain, with an index from a value as written to its position.
class IndexedDomain {
 public:
  // Reads an entry of `domains`, whose `values` are as in `[1, 6, 11]` or `[1 .. 10]`.
  IndexedDomain(const Node& entry, Reading& reading);

  const std::shared_ptr<const Domain>& values() const { return values_; }

  // Throws a FileError, naming `variable`, if the domain lacks the value.
  std::size_t position(std::string_view text, bool quoted, std::string_view variable,
                       Place place) const;
  std::size_t position(const Node& value, std::string_view variable) const;

 private:
  std::optional<std::size_t> find(const Value& value) const;

  std::shared_ptr<const Domain> values_;
  std::map<Value, std::size_t> positions_;  // A range needs no index, so this is empty.
};

}  // namespace asymdpop::yaml
