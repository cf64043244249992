#include "cluster/launcher/fork_server.h"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <set>
#include <utility>
#include <vector>

#include "cluster/launcher/descriptors.h"
#include "cluster/launcher/signals.h"
#include "common/base/error.h"

namespace asymdpop {
namespace {

constexpr std::size_t kMostDescriptors = 4;

// What the fork server tells the launcher.
struct Event {
  enum class Kind { prepared, started, not_started, ended };

  Kind kind = Kind::prepared;
  pid_t pid = 0;
  int code = 0;  // This is errno if the party has not started, and its wait status if it has ended.
};

// Asks the fork server for a party. A function has the same address in both processes, and
// descriptors travel beside it.
struct Request {
  ForkServer::Main main = nullptr;
  iovec data{&main, sizeof main};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(kMostDescriptors * sizeof(int))> control{};
  msghdr header{.msg_iov = &data,
                .msg_iovlen = 1,
                .msg_control = control.data(),
                .msg_controllen = control.size()};
};

// A forked process ends with _Exit, since the tidying up at exit belongs to the launcher.
class ForkServerProcess {
 public:
  explicit ForkServerProcess(FileDescriptor socket) : socket_(std::move(socket)) {}

  [[noreturn]] void run() {
    constexpr int kPatienceMilliseconds = 2000;
    tell({Event::Kind::prepared});
    do {
      wait_for_any({socket_.get(), signals_->descriptor()});
      reap();
    } while (serve_request());

    signal_all(SIGTERM);
    signal_all(SIGCONT);
    while (!running_.empty()) {
      if (!wait_for_any({signals_->descriptor()}, kPatienceMilliseconds)) signal_all(SIGKILL);
      reap();
    }
    std::_Exit(0);
  }

 private:
  // Returns false once the launcher has closed its end, or died.
  bool serve_request() {
    Request request;
    const ssize_t size = ::recvmsg(socket_.get(), &request.header, MSG_DONTWAIT);
    if (size <= 0) return size < 0 && errno == EAGAIN;
    std::vector<FileDescriptor> descriptors;
    if (const cmsghdr* rights = CMSG_FIRSTHDR(&request.header)) {
      std::vector<int> numbers((rights->cmsg_len - CMSG_LEN(0)) / sizeof(int));
      std::memcpy(numbers.data(), CMSG_DATA(rights), numbers.size() * sizeof(int));
      for (const int number : numbers) descriptors.emplace_back(number);
    }
    const pid_t pid = ::fork();
    if (pid == 0) become_party(request.main, descriptors);
    if (pid < 0) {
      tell({.kind = Event::Kind::not_started, .code = errno});
    } else {
      running_.insert(pid);
      tell({Event::Kind::started, pid});
    }
    return true;
  }

  [[noreturn]] void become_party(ForkServer::Main main, std::span<FileDescriptor> descriptors) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (::getppid() != own_pid_) std::_Exit(1);
    socket_ = FileDescriptor();
    std::signal(SIGTERM, SIG_DFL);  // If it were ignored, an early request to stop would be lost.
    signals_.reset();
    std::_Exit(main(descriptors));
  }

  void reap() {
    signals_->clear();
    int status = 0;
    for (pid_t pid = 0; (pid = ::waitpid(-1, &status, WNOHANG)) > 0;) {
      running_.erase(pid);
      tell({Event::Kind::ended, pid, status});
    }
  }

  void tell(const Event& event) const { ::send(socket_.get(), &event, sizeof event, MSG_NOSIGNAL); }

  void signal_all(int signal) const {
    for (const pid_t pid : running_) ::kill(pid, signal);
  }

  FileDescriptor socket_;
  pid_t own_pid_ = ::getpid();
  // Stopping is the launcher's decision, so those signals are only swallowed.
  std::optional<SignalQueue> signals_{std::in_place,
                                      std::initializer_list<int>{SIGCHLD, SIGINT, SIGTERM, SIGHUP}};
  std::set<pid_t> running_;
};

Error cannot_start(int error) {
  if (error == EAGAIN) {
    return failure(
        "the system refused another process; raise 'ulimit -u' or the cgroup's pids.max, or try "
        "--in-process");
  }
  return failure("cannot start another process: {}; try --in-process", std::strerror(error));
}

std::optional<Event> receive(int socket, int flags) {
  Event event;
  const ssize_t size = ::recv(socket, &event, sizeof event, flags);
  if (size == sizeof event) return event;
  if (size < 0 && (errno == EAGAIN || errno == EINTR)) return std::nullopt;
  throw failure("the parent process of the agents was killed");
}

}  // namespace

ForkServer::ForkServer(void (*prepare)()) {
  auto [own_end, other_end] = socket_pair();
  socket_ = std::move(own_end);
  pid_ = ::fork();
  if (pid_ < 0) throw cannot_start(errno);
  if (pid_ > 0) return;
  socket_ = FileDescriptor();
  std::signal(SIGCHLD, SIG_DFL);  // If it were ignored, no party could be waited for.
  // The problem may be on standard input.
  if (std::freopen("/dev/null", "r", stdin) == nullptr) ::close(STDIN_FILENO);
  try {
    prepare();
  } catch (const std::exception&) {
    // Each party will meet the same trouble, and can report it.
  }
  ForkServerProcess(std::move(other_end)).run();
}

ForkServer::~ForkServer() { close(); }

void ForkServer::close() {
  if (socket_.get() < 0) return;
  ::kill(pid_, SIGCONT);  // A stopped fork server would not see its socket close.
  socket_ = FileDescriptor();
  while (::waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

void ForkServer::wait_until_prepared() {
  while (!is_prepared_) is_prepared_ = receive(socket_.get(), 0).has_value();
}

pid_t ForkServer::start(Main main, std::span<const int> descriptors) {
  wait_until_prepared();
  Request request{.main = main};
  cmsghdr* rights = CMSG_FIRSTHDR(&request.header);
  *rights = {CMSG_LEN(descriptors.size_bytes()), SOL_SOCKET, SCM_RIGHTS};
  std::memcpy(CMSG_DATA(rights), descriptors.data(), descriptors.size_bytes());
  request.header.msg_controllen = CMSG_SPACE(descriptors.size_bytes());
  if (::sendmsg(socket_.get(), &request.header, MSG_NOSIGNAL) < 0) throw cannot_start(errno);
  for (;;) {
    const std::optional<Event> event = receive(socket_.get(), 0);
    if (!event) continue;
    if (event->kind == Event::Kind::not_started) throw cannot_start(event->code);
    if (event->kind == Event::Kind::started) return event->pid;
    endings_.push_back({event->pid, event->code});
  }
}

std::optional<ForkServer::Ending> ForkServer::take_ending() {
  wait_until_prepared();
  if (endings_.empty()) {
    const std::optional<Event> event = receive(socket_.get(), MSG_DONTWAIT);
    if (!event) return std::nullopt;
    return Ending{event->pid, event->code};
  }
  const Ending ending = endings_.front();
  endings_.pop_front();
  return ending;
}

std::string describe_end(int wait_status) {
  if (!WIFSIGNALED(wait_status)) {
    return fmt::format("exited with code {}", WEXITSTATUS(wait_status));
  }
  const int signal = WTERMSIG(wait_status);
  return fmt::format("was killed by signal {} ({})", signal, ::strsignal(signal));
}

}  // namespace asymdpop
