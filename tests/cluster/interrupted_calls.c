// Loaded with LD_PRELOAD, this makes every other call that sends or receives a part of a message
// fail as if a signal had interrupted it.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <zmq.h>

static bool is_interrupted(void) {
  static _Thread_local bool was_interrupted = false;
  was_interrupted = !was_interrupted;
  if (was_interrupted) errno = EINTR;
  return was_interrupted;
}

// ZeroMQ's own calls, which report to a socket's monitor, may block. They are left alone.
int zmq_msg_send(zmq_msg_t* part, void* socket, int flags) {
  __typeof__(zmq_msg_send)* real = dlsym(RTLD_NEXT, "zmq_msg_send");
  return (flags & ZMQ_DONTWAIT) && is_interrupted() ? -1 : real(part, socket, flags);
}

int zmq_msg_recv(zmq_msg_t* part, void* socket, int flags) {
  __typeof__(zmq_msg_recv)* real = dlsym(RTLD_NEXT, "zmq_msg_recv");
  return (flags & ZMQ_DONTWAIT) && is_interrupted() ? -1 : real(part, socket, flags);
}
