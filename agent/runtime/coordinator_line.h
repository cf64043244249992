#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "agent/runtime/agent_runtime.h"
#include "common/net/link.h"

namespace asymdpop {

// An agent's end of its conversations with the coordinator. It opens a new one whenever the
// coordinator restarts or a frame is lost.
class CoordinatorLine {
 public:
  struct Handlers {
    std::function<void(const std::string& reason)> on_opened;
    std::function<void(wire::ToAgent)> on_message;
    std::function<void(const Error&)> on_bad_message;
    std::function<void(const Error&)> on_lost;  // It is out of reach, or refuses the agent.
    std::function<void(const std::string&)> on_note;
  };

  // `config` must outlive it.
  CoordinatorLine(const AgentConfig& config, std::string name, Handlers handlers);
  CoordinatorLine(const CoordinatorLine&) = delete;
  CoordinatorLine& operator=(const CoordinatorLine&) = delete;

  // Call this first.
  void dial(Endpoint& endpoint);
  void send(const wire::ToCoordinator& message) { link_->send(message.SerializeAsString()); }
  void beat();
  // Gives the last messages a moment to leave when it ends, if the coordinator is there.
  void linger();

  std::uint64_t bytes_sent() const { return link_->bytes_sent(); }
  // Once the coordinator has been heard, this is the number that works for its host.
  const std::string& dialled_host() const { return dialer_->dialled()->host; }

 private:
  void open(const std::string& reason);
  void hear(const Arrival& arrival);
  void check_look_up(const std::string& trouble);
  void check_silence();
  bool waits_for_ever() const { return config_.stay && !config_.has_launcher; }
  bool has_cluster_file() const { return !config_.cluster.terms.empty(); }
  Error stale_file(std::string_view sign) const;
  Error refusal() const;

  const AgentConfig& config_;
  std::string name_;
  Handlers handlers_;
  std::uint64_t process_ = random_epoch();
  std::unique_ptr<Dialer> dialer_;
  std::optional<Link> link_;
  wire::ToAgent incoming_;
  Silence silence_;
  bool was_heard_ = false;
};

}  // namespace asymdpop
