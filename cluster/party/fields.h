#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cluster/party/addresses.h"
#include "common/formats/yaml/node.h"
#include "common/input/number.h"
#include "common/input/words.h"

// Single keys that party files and cluster files both have. Each reader throws an Error that gives
// file and line.
namespace asymdpop {

// They are in the order of Privacy.
inline const std::vector<std::string> kPrivacyWords{"plain", "sealed", "secure"};

// Returns the position in `words` of the key's value, or 0 if the key is absent.
std::size_t choice_in(const yaml::Node& section, std::string_view key,
                      const std::vector<std::string>& words);

// Returns 0 if the key is absent.
template <typename Number>
Number positive_in(const yaml::Node& section, std::string_view key, std::string_view remedy) {
  constexpr double kMost = 1e8;
  const yaml::Node* node = section.find(key);
  if (node == nullptr) return 0;
  const Number number = parse_number<Number>(node->text()).value_or(0);
  if (number > 0 && number <= kMost) return number;
  throw node->error("'{}' cannot be {}; give {}", key, quote(node->text()), remedy);
}

std::optional<Address> address_in(const yaml::Node& section, std::string_view key,
                                  AddressReader read);

}  // namespace asymdpop
