#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/formats/yaml/document.h"
#include "common/input/source.h"
#include "common/net/keys.h"
#include "proto/control.pb.h"

// The places in a party's file that give a key, or name a file with one. Each reader throws an
// Error that gives file and line.
namespace asymdpop {

struct RosterEntry {
  std::string name;
  std::string public_key;
  bool is_optional = false;
};

KeyPair own_keys(const yaml::Node& party, const Warn& warn);

// Reads another party's key from the section about that party.
std::string public_key_in(const yaml::Node& section, const KeyPair& own);

// Reads a list of agents with distinct keys. The entry for `own_name`, and no other, must have the
// party's own key.
std::vector<RosterEntry> read_key_entries(const yaml::Node& list, const KeyPair& own,
                                          std::string_view own_name = {},
                                          bool may_be_optional = false);

std::vector<wire::CommitteeMember> pins_of(std::span<const RosterEntry> agents);

std::string write_key_entry(const RosterEntry& entry, std::string_view indent);

}  // namespace asymdpop
