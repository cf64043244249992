#pragma once

#include <span>

#include "common/base/file.h"

// The main functions of a local cluster's processes. Each reads its launch message from its first
// descriptor, and writes how it ended to its second.
namespace asymdpop {

int agent_main(std::span<FileDescriptor> descriptors);

// Its third descriptor is its listening socket.
int coordinator_main(std::span<FileDescriptor> descriptors);

}  // namespace asymdpop
