#include "cluster/launcher/signals.h"

#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <atomic>

namespace asymdpop {
namespace {

// A signal handler can reach only what is global.
std::atomic<const StopRequests*> requests_for_signals = nullptr;
std::atomic<int> first_stop_signal = 0;

void request_stop(int signal) {
  int none = 0;
  first_stop_signal.compare_exchange_strong(none, signal);
  if (const StopRequests* requests = requests_for_signals) {
    requests->request(signal == SIGINT ? Stop::interrupt : Stop::terminate);
  }
}

bool is_ignored_hangup(int signal) {
  struct sigaction present {};
  ::sigaction(signal, nullptr, &present);
  return signal == SIGHUP && present.sa_handler == SIG_IGN;
}

// A process inherits the blocked signals of the thread that started it. Returns those.
sigset_t unblock(std::initializer_list<int> signals) {
  sigset_t wanted;
  sigemptyset(&wanted);
  for (const int signal : signals) sigaddset(&wanted, signal);
  sigset_t earlier;
  ::pthread_sigmask(SIG_UNBLOCK, &wanted, &earlier);
  return earlier;
}

}  // namespace

void interrupt_when_parent_ends() {
  std::signal(SIGINT, SIG_DFL);
  unblock({SIGINT});
  ::prctl(PR_SET_PDEATHSIG, SIGINT);
}

void outlive_parent_thread() { ::prctl(PR_SET_PDEATHSIG, 0); }

StopOnSignals::StopOnSignals(std::initializer_list<int> signals) {
  requests_for_signals = &requests_;
  first_stop_signal = 0;
  struct sigaction action {};
  action.sa_handler = request_stop;
  action.sa_flags = SA_RESTART;
  for (const int signal : signals) {
    if (is_ignored_hangup(signal)) continue;
    struct sigaction earlier {};
    ::sigaction(signal, &action, &earlier);
    earlier_actions_.emplace_back(signal, earlier);
  }
  earlier_mask_ = unblock(signals);
}

StopOnSignals::~StopOnSignals() {
  ::pthread_sigmask(SIG_SETMASK, &earlier_mask_, nullptr);
  for (const auto& [signal, action] : earlier_actions_) ::sigaction(signal, &action, nullptr);
  requests_for_signals = nullptr;
}

int StopOnSignals::first_signal() const { return first_stop_signal; }

SignalQueue::SignalQueue(std::initializer_list<int> signals) {
  sigset_t queued;
  sigemptyset(&queued);
  for (const int signal : signals) {
    if (!is_ignored_hangup(signal)) sigaddset(&queued, signal);
  }
  ::pthread_sigmask(SIG_BLOCK, &queued, &earlier_mask_);
  descriptor_ = FileDescriptor(::signalfd(-1, &queued, SFD_NONBLOCK | SFD_CLOEXEC));
}

SignalQueue::~SignalQueue() { ::pthread_sigmask(SIG_SETMASK, &earlier_mask_, nullptr); }

void SignalQueue::clear() {
  signalfd_siginfo signal{};
  while (::read(descriptor_.get(), &signal, sizeof signal) > 0) {
  }
}

}  // namespace asymdpop
