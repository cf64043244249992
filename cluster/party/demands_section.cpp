#include "cluster/party/demands_section.h"

#include <algorithm>

#include "cluster/party/key_entries.h"
#include "common/base/text.h"
#include "common/formats/input/words.h"
#include "common/sharing/shares.h"

namespace asymdpop {
namespace {

using yaml::Node;

// They are in the order of Privacy.
const std::vector<std::string> kPrivacyWords{"plain", "sealed", "secure"};

// Returns the position in `words` of the key's value, or 0 if the key is absent.
std::size_t choice_in(const Node& party, std::string_view key,
                      const std::vector<std::string>& words) {
  const Node* node = party.find(key);
  if (node == nullptr) return 0;
  const auto found = std::ranges::find(words, node->is_scalar() ? node->text() : "");
  if (found != words.end()) return found - words.begin();
  throw node->error("'{}' must be one of {}; correct it", key, list_names(words));
}

std::vector<wire::CommitteeMember> committee_in(const Node& section, std::string_view own_name,
                                                const KeyPair& own) {
  if (!section.is_map() || section.entries().size() != sharing::kMembers) {
    throw section.error("a committee is three agents; list each as NAME: {{public_key: '...'}}");
  }
  std::vector<wire::CommitteeMember> committee;
  for (const RosterEntry& entry : read_key_entries(section, own, own_name)) {
    committee.emplace_back().set_name(entry.name);
    committee.back().set_public_key(entry.public_key);
  }
  return committee;
}

}  // namespace

Demands read_demands(const Node& party, const KeyPair& own) {
  Demands demands{.privacy = static_cast<Privacy>(choice_in(party, "privacy", kPrivacyWords)),
                  .reveal_own = choice_in(party, "reveal", {"all", "own"}) == 1};
  if (const Node* committee = party.find("committee")) {
    demands.committee = committee_in(*committee, party.at("name").name(), own);
  }
  return demands;
}

std::string write_demands(const Demands& demands) {
  std::string text;
  if (demands.privacy != Privacy::plain) {
    text +=
        fmt::format("  privacy: {}\n", kPrivacyWords[static_cast<std::size_t>(demands.privacy)]);
  }
  if (demands.reveal_own) text += "  reveal: own\n";
  if (!demands.committee.empty()) text += "  committee:\n";
  for (const wire::CommitteeMember& member : demands.committee) {
    text += write_key_entry({member.name(), member.public_key()}, "    ");
  }
  return text;
}

}  // namespace asymdpop
