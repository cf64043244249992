#pragma once

#include "common/formats/yaml/node.h"

namespace asymdpop {

// This is the version of the coordinator's file and of a secret key's. An agent's file has the
// version of a problem file.
inline constexpr int kPartyFormatVersion = 1;

// Throws a FileError if the map names a version that this program cannot read.
void check_format_version(const yaml::Node& root);

}  // namespace asymdpop
