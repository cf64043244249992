#pragma once

#include "common/base/file.h"
#include "common/net/address.h"

namespace asymdpop {

// A TCP socket that is listening already, so that its port is known before anyone is told of it.
struct Listener {
  FileDescriptor socket;
  Address address;  // It is numeric, and has the real port.
};

// Requires a numeric address. Throws an Error that says what to change.
Listener listen_on(const Address& address);

// Takes over a listening socket from the process that started this one.
Listener adopt_listener(FileDescriptor socket);

}  // namespace asymdpop
