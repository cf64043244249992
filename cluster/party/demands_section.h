#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "agent/core/demands.h"
#include "common/formats/yaml/document.h"
#include "common/net/keys.h"

// The keys of an agent's `party` section that make demands of a run.
namespace asymdpop {

// Throws an Error that gives file and line.
Demands read_demands(const yaml::Node& party, const KeyPair& own);

// Returns indented lines, which are none if nothing is demanded.
std::string write_demands(const Demands& demands);
// This is the one demand that an agent can add to those of a cluster file.
std::optional<std::uint32_t> rounds_per_day_in(const yaml::Node& party);

}  // namespace asymdpop
