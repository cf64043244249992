#include "cluster/party/demands_section.h"

#include "cluster/party/fields.h"
#include "cluster/party/key_entries.h"
#include "common/sharing/shares.h"

namespace asymdpop {
namespace {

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
  return pins_of(read_key_entries(*list, own, party.at("name").name()));
}

std::string write_pins(std::string_view key, const Pins& pins) {
  std::string text = pins.empty() ? "" : fmt::format("  {}:\n", key);
  for (const wire::CommitteeMember& pin : pins) {
    text += write_key_entry({pin.name(), pin.public_key()}, "    ");
  }
  return text;
}

}  // namespace

std::optional<std::uint32_t> rounds_per_day_in(const yaml::Node& party) {
  const auto rounds = positive_in<std::uint32_t>(party, "rounds_per_day", "a number of rounds");
  return rounds > 0 ? std::optional(rounds) : std::nullopt;
}

Demands read_demands(const yaml::Node& party, const KeyPair& own) {
  Demands demands{.privacy = static_cast<Privacy>(choice_in(party, "privacy", kPrivacyWords)),
                  .reveal_own = choice_in(party, "reveal", {"all", "own"}) == 1,
                  .hides_limits = choice_in(party, "search", {"false", "true"}) == 1,
                  .committee = pins_in(party, "committee", own),
                  .agents = pins_in(party, "agents", own),
                  .rounds_per_day = rounds_per_day_in(party)};
  if (!demands.agents.empty()) demands.privacy = Privacy::secure;
  return demands;
}

std::string write_demands(const Demands& demands) {
  std::string text;
  if (demands.privacy != Privacy::plain) {
    text +=
        fmt::format("  privacy: {}\n", kPrivacyWords[static_cast<std::size_t>(demands.privacy)]);
  }
  if (demands.reveal_own) text += "  reveal: own\n";
  if (demands.hides_limits) text += "  search: true\n";
  if (demands.rounds_per_day)
    text += fmt::format("  rounds_per_day: {}\n", *demands.rounds_per_day);
  return text + write_pins("committee", demands.committee) + write_pins("agents", demands.agents);
}

}  // namespace asymdpop
