#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string_view>
#include <unordered_map>

#include "common/input/reading.h"

namespace asymdpop::xcsp {

// The values of a domain, with an index from each value to its position.
class IndexedDomain {
 public:
  // Reads text such as "1..3 7 9.5".
  IndexedDomain(std::string_view text, Reading& reading);

  const std::shared_ptr<const Domain>& values() const { return values_; }

  std::optional<std::size_t> position(std::int64_t value) const {
    if (is_one_range_) {
      if (value < low_ || value > high_) return std::nullopt;
      return value - low_;
    }
    const auto found = positions_.find(value);
    return found == positions_.end() ? std::nullopt : std::optional(found->second);
  }

  // Throws an Error unless `word` is a number.
  std::optional<std::size_t> position(std::string_view word) const;

 private:
  std::shared_ptr<const Domain> values_;
  // A single range needs no index: `low_` and `high_` are its ends.
  bool is_one_range_ = false;
  std::int64_t low_ = 0;
  std::int64_t high_ = 0;
  std::unordered_map<std::int64_t, std::size_t> positions_;  // This has 2.0 under 2.
  std::map<double, std::size_t> positions_of_fractions_;
};

}  // namespace asymdpop::xcsp
