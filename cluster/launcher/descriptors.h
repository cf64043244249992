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

// Makes the two ends of a line, which carries messages of any size.
std::array<FileDescriptor, 2> make_line();
// Both wait for as long as it takes, and return false if the other end is gone.
bool send_message(const FileDescriptor& line, const google::protobuf::MessageLite& message);
bool receive_message(const FileDescriptor& line, google::protobuf::MessageLite& message);
// Does not wait unless a message has begun to arrive.
bool receive_if_there(const FileDescriptor& line, google::protobuf::MessageLite& message);

// Waits until one of the descriptors can be read, for at most `milliseconds` unless that is
// negative. Negative descriptors are skipped. Returns false if the time ran out.
bool wait_for_any(std::initializer_list<int> descriptors, int milliseconds = -1);

}  // namespace asymdpop
