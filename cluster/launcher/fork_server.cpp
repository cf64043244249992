#include "cluster/launcher/fork_server.h"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <set>
#include <vector>

#include "cluster/launcher/signals.h"
#include "common/base/error.h"
#include "common/base/machine.h"

namespace asymdpop {
namespace {

constexpr std::size_t kMostDescriptors = 3;

// From the fork server: a party has ended, has started, or could not be started. The first news is
// empty, and says that the fork server is prepared.
struct News {
  int has_ended = 0;
  pid_t pid = 0;
  int status_or_error = 0;
};

// To the fork server. A function has the same address there, and descriptors travel beside it.
struct Request {
  ForkServer::Main main = nullptr;
  iovec data{&main, sizeof main};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(kMostDescriptors * sizeof(int))> control{};
  msghdr header{.msg_iov = &data,
                .msg_iovlen = 1,
                .msg_control = control.data(),
                .msg_controllen = control.size()};
};

// Skips the tidying up that belongs to the process that it was forked from.
[[noreturn]] void leave(int code) { std::_Exit(code); }

class ForkServerProcess {
 public:
  explicit ForkServerProcess(FileDescriptor socket) : socket_(std::move(socket)) {}

  [[noreturn]] void run() {
    constexpr int kPatienceMilliseconds = 2000;
    tell({});
    do {
      wait_for_either(socket_.get(), signals_->descriptor(), -1);
      reap();
    } while (serve_request());

    signal_all(SIGTERM);
    signal_all(SIGCONT);
    while (!running_.empty()) {
      if (!wait_for_either(-1, signals_->descriptor(), kPatienceMilliseconds)) signal_all(SIGKILL);
      reap();
    }
    leave(0);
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
    tell({.pid = pid, .status_or_error = errno});
    if (pid > 0) running_.insert(pid);
    return true;
  }

  [[noreturn]] void become_party(ForkServer::Main main, std::span<FileDescriptor> descriptors) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (::getppid() != own_pid_) leave(1);
    socket_ = FileDescriptor();
    signals_.reset();
    leave(main(descriptors));
  }

  void reap() {
    while (signals_->take() != 0) {
    }
    int status = 0;
    for (pid_t pid = 0; (pid = ::waitpid(-1, &status, WNOHANG)) > 0;) {
      running_.erase(pid);
      tell({1, pid, status});
    }
  }

  void tell(const News& news) const { ::send(socket_.get(), &news, sizeof news, MSG_NOSIGNAL); }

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

std::optional<News> receive(int socket, int flags) {
  News news;
  const ssize_t size = ::recv(socket, &news, sizeof news, flags);
  if (size == sizeof news) return news;
  if (size < 0 && (errno == EAGAIN || errno == EINTR)) return std::nullopt;
  throw failure("the parent process of the agents was killed");
}

}  // namespace

ForkServer::ForkServer(void (*prepare)()) {
  raise_open_file_limit();
  std::signal(SIGCHLD, SIG_DFL);  // If it were ignored, no process could be waited for.
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw cannot_start(errno);
  }
  socket_ = FileDescriptor(ends[0]);
  FileDescriptor other_end(ends[1]);
  pid_ = ::fork();
  if (pid_ < 0) throw cannot_start(errno);
  if (pid_ > 0) return;
  socket_ = FileDescriptor();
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
  socket_ = FileDescriptor();
  ::kill(pid_, SIGCONT);
  ::waitpid(pid_, nullptr, 0);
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
    const std::optional<News> news = receive(socket_.get(), 0);
    if (!news) continue;
    if (news->pid < 0) throw cannot_start(news->status_or_error);
    if (news->has_ended == 0) return news->pid;
    endings_.push_back({news->pid, news->status_or_error});
  }
}

std::optional<ForkServer::Ending> ForkServer::take_ending() {
  wait_until_prepared();
  if (endings_.empty()) {
    const std::optional<News> news = receive(socket_.get(), MSG_DONTWAIT);
    if (!news) return std::nullopt;
    return Ending{news->pid, news->status_or_error};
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
