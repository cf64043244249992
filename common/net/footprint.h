#pragma once

#include <cstddef>

// What a party takes from the system. It is checked first, because ZeroMQ reports no shortage: it
// aborts if it cannot start a thread, and silently drops a connection that it has no file for.
namespace asymdpop {

// The event loop and the worker have a thread each, and ZeroMQ has two.
inline constexpr std::size_t kPartyThreads = 4;

// These cover the log, the event loop, ZeroMQ's own sockets and an agent's link to the coordinator,
// with a few to spare for the time in which one connection replaces another.
inline constexpr std::size_t kPartyFiles = 22;
// Each further link has a TCP connection, and at the end that dials also a ZeroMQ socket.
inline constexpr std::size_t kFilesToAnswer = 1;
inline constexpr std::size_t kFilesToDial = 2;
// A relayed one also has a door, and both ends of the connection to that.
inline constexpr std::size_t kFilesToDialRelay = kFilesToDial + 3;

}  // namespace asymdpop
