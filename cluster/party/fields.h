#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cluster/party/addresses.h"
#include "common/formats/yaml/node.h"

// Single keys that party files and cluster files both have. Each reader throws an Error that gives
// file and line.
namespace asymdpop {

// They are in the order of Privacy.
inline const std::vector<std::string> kPrivacyWords{"plain", "sealed", "secure"};

// Returns the position in `words` of the key's value, or 0 if the key is absent.
std::size_t choice_in(const yaml::Node& section, std::string_view key,
                      const std::vector<std::string>& words);

std::optional<Address> address_in(const yaml::Node& section, std::string_view key,
                                  AddressReader read);

}  // namespace asymdpop
