#include "cluster/party/demands_section.h"

#include <algorithm>

#include "cluster/party/key_entries.h"
#include "common/base/text.h"
#include "common/input/words.h"
#include "common/sharing/shares.h"

namespace asymdpop {
namespace {

// They are in the order of Privacy.
const std::vector<std::string> kPrivacyWords{"plain", "sealed", "secure"};

// Returns the position in `words` of the key's value, or 0 if the key is absent.
std::size_t choice_in(const yaml::Node& party, std::string_view key,
                      const std::vector<std::string>& words) {
  const yaml::Node* node = party.find(key);
  if (node == nullptr) return 0;
  const auto found = std::ranges::find(words, node->is_scalar() ? lower_case(node->text()) : "");
  if (found != words.end()) return found - words.begin();
  throw node->error("'{}' must be one of {}; correct it", key, list_names(words));
}

using Pins = std::vector<wire::CommitteeMember>;

Pins pins_in(const yaml::Node& party, std::string_view key, const KeyPair& own) {
  const yaml::Node* list = party.find(key);
  if (list == nullptr) return {};
  const bool is_committee = key == "committee";
  const std::size_t count = list->is_map() ? list->entries().size() : 0;
  if (count < sharing::kMembers || (is_committee && count > sharing::kMembers)) {
    throw list->error("'{}' takes {}three agents; list each as NAME: {{public_key: '...'}}", key,
                      is_committee ? "" : "at least ");
  }
  Pins pins;
  for (const RosterEntry& entry : read_key_entries(*list, own, party.at("name").name())) {
    pins.emplace_back().set_name(entry.name);
    pins.back().set_public_key(entry.public_key);
  }
  return pins;
}

std::string write_pins(std::string_view key, const Pins& pins) {
  std::string text = pins.empty() ? "" : fmt::format("  {}:\n", key);
  for (const wire::CommitteeMember& pin : pins) {
    text += write_key_entry({pin.name(), pin.public_key()}, "    ");
  }
  return text;
}

}  // namespace

Demands read_demands(const yaml::Node& party, const KeyPair& own) {
  return {.privacy = static_cast<Privacy>(choice_in(party, "privacy", kPrivacyWords)),
          .reveal_own = choice_in(party, "reveal", {"all", "own"}) == 1,
          .hides_limits = choice_in(party, "search", {"false", "true"}) == 1,
          .committee = pins_in(party, "committee", own),
          .agents = pins_in(party, "agents", own)};
}

std::string write_demands(const Demands& demands) {
  std::string text;
  if (demands.privacy != Privacy::plain) {
    text +=
        fmt::format("  privacy: {}\n", kPrivacyWords[static_cast<std::size_t>(demands.privacy)]);
  }
  if (demands.reveal_own) text += "  reveal: own\n";
  if (demands.hides_limits) text += "  search: true\n";
  return text + write_pins("committee", demands.committee) + write_pins("agents", demands.agents);
}

}  // namespace asymdpop
