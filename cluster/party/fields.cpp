#include "cluster/party/fields.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/input/words.h"

namespace asymdpop {

std::size_t choice_in(const yaml::Node& section, std::string_view key,
                      const std::vector<std::string>& words) {
  const yaml::Node* node = section.find(key);
  if (node == nullptr) return 0;
  const auto found = std::ranges::find(words, node->is_scalar() ? lower_case(node->text()) : "");
  if (found != words.end()) return found - words.begin();
  throw node->error("'{}' must be one of {}; correct it", key, list_names(words));
}

std::optional<Address> address_in(const yaml::Node& section, std::string_view key,
                                  AddressReader read) {
  const yaml::Node* node = section.find(key);
  if (node == nullptr) return std::nullopt;
  const std::string_view text = node->text();
  try {
    return read(text);
  } catch (const Error& error) {
    throw node->error("'{}' cannot be {}; {}", key, quote(text), error.what());
  }
}

}  // namespace asymdpop
