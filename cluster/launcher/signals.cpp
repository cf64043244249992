#include "cluster/launcher/signals.h"

#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>

namespace asymdpop {

SignalQueue::SignalQueue(std::initializer_list<int> signals) {
  sigset_t queued;
  sigemptyset(&queued);
  for (const int signal : signals) {
    struct sigaction present {};
    ::sigaction(signal, nullptr, &present);
    const bool is_under_nohup = signal == SIGHUP && present.sa_handler == SIG_IGN;
    if (!is_under_nohup) sigaddset(&queued, signal);
  }
  ::pthread_sigmask(SIG_BLOCK, &queued, &earlier_mask_);
  descriptor_ = FileDescriptor(::signalfd(-1, &queued, SFD_NONBLOCK | SFD_CLOEXEC));
}

SignalQueue::~SignalQueue() { ::pthread_sigmask(SIG_SETMASK, &earlier_mask_, nullptr); }

int SignalQueue::take() {
  signalfd_siginfo signal{};
  const bool has_one = ::read(descriptor_.get(), &signal, sizeof signal) == sizeof signal;
  return has_one ? static_cast<int>(signal.ssi_signo) : 0;
}

bool wait_for_either(int one, int other, int milliseconds) {
  std::array<pollfd, 2> descriptors{{{one, POLLIN}, {other, POLLIN}}};
  return ::poll(descriptors.data(), descriptors.size(), milliseconds) != 0;
}

}  // namespace asymdpop
