#pragma once

#include <string>

#include "agent/core/demands.h"
#include "common/formats/yaml/document.h"
#include "common/net/keys.h"

// The keys `privacy`, `reveal`, `committee` and `agents` of an agent's `party` section.
namespace asymdpop {

// Throws an Error that gives file and line.
Demands read_demands(const yaml::Node& party, const KeyPair& own);

// Returns indented lines, which are none if nothing is demanded.
std::string write_demands(const Demands& demands);

}  // namespace asymdpop
