#include "cluster/launcher/descriptors.h"

#include <poll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <span>
#include <string>
#include <vector>

#include "common/base/error.h"

namespace asymdpop {
namespace {

Error cannot_open() {
  return failure("cannot open another file: {}; raise 'ulimit -n'", std::strerror(errno));
}

std::array<FileDescriptor, 2> sockets_of_type(int type) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, type | SOCK_CLOEXEC, 0, ends.data()) != 0) throw cannot_open();
  return {FileDescriptor(ends[0]), FileDescriptor(ends[1])};
}

template <typename Step>
bool transfer(std::span<char> bytes, Step step) {
  while (!bytes.empty()) {
    const ssize_t done = step(bytes);
    if (done == 0 || (done < 0 && errno != EINTR)) return false;
    if (done > 0) bytes = bytes.subspan(done);
  }
  return true;
}

}  // namespace

FileDescriptor memory_file(std::string_view content) {
  FileDescriptor file(::memfd_create("asymdpop", MFD_CLOEXEC));
  if (file.get() < 0) throw cannot_open();
  write_all(file.get(), content, "memory");
  ::lseek(file.get(), 0, SEEK_SET);
  return file;
}

bool read_message(const FileDescriptor& file, google::protobuf::MessageLite& message) {
  std::string bytes(::lseek(file.get(), 0, SEEK_END), '\0');
  return !bytes.empty() && ::pread(file.get(), bytes.data(), bytes.size(), 0) > 0 &&
         message.ParseFromString(bytes);
}

std::array<FileDescriptor, 2> socket_pair() { return sockets_of_type(SOCK_SEQPACKET); }

std::array<FileDescriptor, 2> make_line() { return sockets_of_type(SOCK_STREAM); }

bool send_message(const FileDescriptor& line, const google::protobuf::MessageLite& message) {
  const std::uint64_t size = message.ByteSizeLong();
  std::string bytes(reinterpret_cast<const char*>(&size), sizeof size);
  message.AppendToString(&bytes);
  return transfer(bytes, [&line](std::span<char> rest) {
    return ::send(line.get(), rest.data(), rest.size(), MSG_NOSIGNAL);
  });
}

bool receive_message(const FileDescriptor& line, google::protobuf::MessageLite& message) {
  const auto read = [&line](std::span<char> rest) {
    return ::read(line.get(), rest.data(), rest.size());
  };
  std::uint64_t size = 0;
  if (!transfer({reinterpret_cast<char*>(&size), sizeof size}, read)) return false;
  std::string bytes(size, '\0');
  return transfer(bytes, read) && message.ParseFromString(bytes);
}

bool receive_if_there(const FileDescriptor& line, google::protobuf::MessageLite& message) {
  return wait_for_any({line.get()}, 0) && receive_message(line, message);
}

bool wait_for_any(std::initializer_list<int> descriptors, int milliseconds) {
  std::vector<pollfd> watched;
  watched.reserve(descriptors.size());
  for (const int descriptor : descriptors) watched.push_back({descriptor, POLLIN});
  return ::poll(watched.data(), watched.size(), milliseconds) != 0;
}

}  // namespace asymdpop
