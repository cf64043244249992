#pragma once

#include <deque>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "coordinator/runtime/agent_line.h"
#include "coordinator/runtime/coordinator_runtime.h"

namespace asymdpop {

// The lines to all agents on the roster. It tells who is late, lost or gone.
class Attendance {
 public:
  struct Handlers {
    std::function<void(std::size_t entry, wire::ToCoordinator)> on_message;
    std::function<void(std::size_t entry, const Error&)> on_lost;  // The run may go on without it.
    std::function<void(const Error&)> on_failure;
    std::function<void(const std::string&)> on_note;
    // This is for an agent of another version that does not end the run, or comes after its end.
    std::function<void(const Error&)> on_refusal;
  };

  // `config` must outlive it.
  Attendance(const CoordinatorConfig& config, EventLoop& loop, Listener listener,
             Handlers handlers);
  Attendance(const Attendance&) = delete;
  Attendance& operator=(const Attendance&) = delete;

  void send(std::size_t entry, std::string message) { lines_[entry].send(std::move(message)); }
  void beat();
  // An answer is worth waiting out the grace period for; news of a failure is not.
  bool have_all_left(bool has_answer) const;

 private:
  bool waits_for_ever() const { return config_.stay && !config_.stay->take_prompt; }
  bool may_be_gone(std::size_t entry) const {
    return config_.roster[entry].optional() || waits_for_ever();
  }
  bool is_lost(const AgentLine& line) const;
  Error loss_of(const std::vector<std::string>& agents) const;
  void lose(std::size_t entry, const Error& cause);
  void hear(std::size_t entry, const Arrival& arrival);
  void refuse_stranger(const std::string& key, const std::string& host);
  void refuse_version(const AgentLine& line, const Error& error);
  void wait_for_the_missing();

  const CoordinatorConfig& config_;
  Handlers handlers_;
  Endpoint endpoint_;
  std::deque<AgentLine> lines_;
  std::set<std::string> strangers_;
  std::set<std::string> of_other_version_;
  Silence waiting_;
  std::size_t awaited_when_noted_ = 0;
};

}  // namespace asymdpop
