// The launcher and the runtimes as a program uses them, with no command line around them.

#include "cluster/launcher/local_cluster.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <string_view>

#include "agent/registry/registry.h"
#include "agent/runtime/agent_runtime.h"
#include "common/net/listener.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

class AsLibrary : public testing::Test {
 protected:
  AsLibrary() { create_folder(options_.run_dir); }
  ~AsLibrary() override { std::filesystem::remove_all(options_.run_dir); }

  Problem problem_ = graph_problem(random_edges(6, 0.4, 1), 3, 1);
  StopRequests stop_;
  ClusterOptions options_{.settings = default_settings(),
                          .run_dir = testing::TempDir() + fmt::format("library-{}", ::getpid()),
                          .memory_limit = 1 << 30,
                          .peer_timeout = 30,
                          .stop = &stop_};
};

bool is_left_alone(int signal, void (*handler)(int)) {
  struct sigaction action {};
  ::sigaction(signal, nullptr, &action);
  sigset_t blocked;
  ::pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  return action.sa_handler == handler && sigismember(&blocked, signal) == 0;
}

TEST_F(AsLibrary, AClusterReportsProgressToItsCallerAndLeavesItsSignalsAlone) {
  const auto on_child = std::signal(SIGCHLD, SIG_IGN);
  const auto on_terminate = std::signal(SIGTERM, SIG_DFL);
  int reports = 0;
  options_.on_progress = [&reports](std::string_view, double) {
    ++reports;
    EXPECT_TRUE(is_left_alone(SIGCHLD, SIG_IGN));
    EXPECT_TRUE(is_left_alone(SIGTERM, SIG_DFL));
  };
  const ClusterRun run = LocalCluster().solve(problem_, options_);
  std::signal(SIGCHLD, on_child);
  std::signal(SIGTERM, on_terminate);
  EXPECT_TRUE(is_optimal(problem_, run.outcome));
  EXPECT_GT(reports, 0);
}

TEST_F(AsLibrary, AClusterStopsOnRequest) {
  stop_.request(Stop::interrupt);
  const ClusterRun run = LocalCluster().solve(problem_, options_);
  EXPECT_TRUE(run.was_stopped);
  EXPECT_EQ(run.outcome.status(), wire::FAILED);
}

TEST_F(AsLibrary, AnAgentStopsOnARequestThatCameBeforeItBegan) {
  const Listener silent_coordinator = listen_on({"127.0.0.1", 0});
  stop_.request(Stop::interrupt);
  const wire::Finish finish = run_agent({.share = split_into_shares(problem_).front(),
                                         .keys = generate_key_pair(),
                                         .coordinator = silent_coordinator.address,
                                         .coordinator_key = generate_key_pair().public_key,
                                         .run_dir = options_.run_dir,
                                         .memory_limit = options_.memory_limit,
                                         .stop = &stop_});
  EXPECT_THAT(finish.error(), testing::HasSubstr("interrupted"));
}

}  // namespace
}  // namespace asymdpop
