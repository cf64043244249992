#include "common/net/listener.h"

#include <netdb.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "common/base/error.h"

namespace asymdpop {

Listener listen_on(const Address& address) {
  const auto refusal = [&address](const char* reason) {
    return bad_input("cannot listen on {}: {}; choose a free port and an address of this machine",
                     to_string(address), reason);
  };
  const addrinfo hints{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error =
      ::getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found);
  if (error != 0) throw refusal(::gai_strerror(error));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> resolved(found, ::freeaddrinfo);

  FileDescriptor socket(::socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  // A restarted party wants its port back at once. A free port must be one that nobody has.
  const int reuse = address.port != 0 ? 1 : 0;
  if (socket.get() < 0 ||
      ::setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse) != 0 ||
      ::bind(socket.get(), found->ai_addr, found->ai_addrlen) != 0 ||
      ::listen(socket.get(), SOMAXCONN) != 0) {
    throw refusal(std::strerror(errno));
  }
  return adopt_listener(std::move(socket));
}

Listener adopt_listener(FileDescriptor socket) {
  sockaddr_storage storage{};
  auto* bound = reinterpret_cast<sockaddr*>(&storage);
  socklen_t length = sizeof storage;
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  if (::getsockname(socket.get(), bound, &length) != 0 ||
      ::getnameinfo(bound, length, host.data(), host.size(), port.data(), port.size(),
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
    throw failure("descriptor {} is not a listening socket", socket.get());
  }
  return {std::move(socket), {host.data(), static_cast<std::uint16_t>(std::stoi(port.data()))}};
}

}  // namespace asymdpop
