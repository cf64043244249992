#pragma once

#include <google/protobuf/message_lite.h>

#include <array>
#include <initializer_list>
#include <string_view>

#include "common/base/file.h"

// The files and sockets by which the processes of a local cluster talk to their launcher.
namespace asymdpop {

// Makes a file with no name, so that neither costs nor keys ever lie on a disk.
FileDescriptor memory_file(std::string_view content = "");

// Reads a whole memory file into `message`. Returns false if it is empty or cannot be decoded.
bool read_message(const FileDescriptor& file, google::protobuf::MessageLite& message);

// Makes two connected sockets that keep the boundaries between messages.
std::array<FileDescriptor, 2> socket_pair();

// Waits until one of the descriptors can be read, for at most `milliseconds` unless that is
// negative. Negative descriptors are skipped. Returns false if the time ran out.
bool wait_for_any(std::initializer_list<int> descriptors, int milliseconds = -1);

}  // namespace asymdpop
