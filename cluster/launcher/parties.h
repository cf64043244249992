#pragma once

#include <span>

#include "common/base/file.h"

// The main functions of a local cluster's processes.
namespace asymdpop {

// The positions of the descriptors that a party is given.
enum PartyDescriptor {
  kLaunchFile,  // The party reads its launch message from this.
  kEndingFile,  // It writes how the run ended to this. If it stays, this is a line to the launcher.
  kNoticeSocket,  // It sends notes and progress through this.
  kListener,      // Only the coordinator has this, as its listening socket.
};

int agent_main(std::span<FileDescriptor> descriptors);
int coordinator_main(std::span<FileDescriptor> descriptors);

}  // namespace asymdpop
