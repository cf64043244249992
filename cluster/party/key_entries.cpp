#include "cluster/party/key_entries.h"

#include <filesystem>
#include <map>

#include "cluster/party/fields.h"
#include "cluster/party/key_file.h"
#include "common/formats/yaml/scalar.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

// A path is relative to the file that names it.
std::filesystem::path path_in(const yaml::Node& node) {
  const auto folder = std::filesystem::path(node.place().source->name).parent_path();
  return (folder.empty() && node.name() == "-" ? "." : folder) / node.name();
}

struct WrittenKey {
  std::string key;
  const yaml::Node& node;
};

WrittenKey key_in(const yaml::Node& section) {
  const yaml::Node* file = section.find("public_key_file");
  if (file != nullptr && section.find("public_key") != nullptr) {
    throw file->error("both 'public_key' and 'public_key_file' are given; keep one");
  }
  const yaml::Node& node = file != nullptr ? *file : section.at("public_key");
  std::string key;
  if (file != nullptr) {
    key = located(node.place(), [&] { return read_public_key(path_in(node)); });
  } else if (node.is_scalar()) {
    key = trim(node.text());
  }
  if (!is_valid_key(key)) {
    throw node.error(
        "this is not a public key; write the 40 characters that 'asymdpop keygen' printed, in "
        "single quotes");
  }
  return {key, node};
}

std::string own_public_key_in(const yaml::Node& section, const KeyPair& own) {
  const auto [key, node] = key_in(section);
  if (key == own.public_key) return key;
  throw node.error("this is not the party's own public key; write '{}' here", own.public_key);
}

}  // namespace

KeyPair own_keys(const yaml::Node& party, const Warn& warn) {
  const yaml::Node& file = party.at("secret_key_file");
  return located(file.place(), [&] { return read_secret_key(path_in(file), warn); });
}

std::string public_key_in(const yaml::Node& section, const KeyPair& own) {
  const auto [key, node] = key_in(section);
  if (key != own.public_key && key != own.secret_key) return key;
  throw node.error("this is the party's own key; write the public key that the other party gave");
}

std::vector<RosterEntry> read_key_entries(const yaml::Node& list, const KeyPair& own,
                                          std::string_view own_name, bool may_be_optional) {
  std::vector<RosterEntry> entries;
  std::map<std::string, std::string_view> holders;
  for (const yaml::Entry& entry : list.entries()) {
    const std::string_view name = entry.key.name();
    if (!entry.value.is_map()) {
      throw entry.key.error("{} has no key; write {{public_key: '...'}} after it", quote(name));
    }
    entry.value.refuse_unknown_keys(
        {"public_key", may_be_optional ? "optional" : "public_key_file"});
    const auto read_key = name == own_name ? own_public_key_in : public_key_in;
    entries.push_back({std::string(name), read_key(entry.value, own),
                       choice_in(entry.value, "optional", {"false", "true"}) == 1});
    const auto [holder, is_new] = holders.try_emplace(entries.back().public_key, name);
    if (!is_new) {
      throw entry.key.error(
          "{} has the same key as {}; each agent makes its own with 'asymdpop keygen'", quote(name),
          quote(holder->second));
    }
  }
  return entries;
}

std::vector<wire::CommitteeMember> pins_of(std::span<const RosterEntry> agents) {
  std::vector<wire::CommitteeMember> pins;
  for (const RosterEntry& agent : agents) {
    pins.emplace_back().set_name(agent.name);
    pins.back().set_public_key(agent.public_key);
  }
  return pins;
}

std::string write_key_entry(const RosterEntry& entry, std::string_view indent) {
  constexpr std::size_t kLongestPlainKey = 1000;  // YAML wants a `?` before a longer one.
  const std::string name = yaml::write_scalar(entry.name);
  const std::string key =
      name.size() < kLongestPlainKey ? name : fmt::format("? {}\n{}", name, indent);
  return fmt::format("{}{}: {{public_key: '{}'{}}}\n", indent, key, entry.public_key,
                     entry.is_optional ? ", optional: true" : "");
}

}  // namespace asymdpop
