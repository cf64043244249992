#pragma once

#include <functional>
#include <optional>
#include <string>

#include "common/net/cluster_terms.h"
#include "common/net/link.h"
#include "proto/control.pb.h"

namespace asymdpop {

// The coordinator's end of its conversations with the holder of one key on the roster. The agent
// opens a new one whenever it restarts or a frame is lost.
class AgentLine {
 public:
  // `cluster` must outlive it.
  AgentLine(std::string name, const ClusterTerms& cluster, bool stays,
            std::function<void(wire::ToCoordinator)> on_message);
  AgentLine(const AgentLine&) = delete;
  AgentLine& operator=(const AgentLine&) = delete;

  const std::string& name() const { return name_; }
  const Silence& silence() const { return silence_; }
  bool was_heard() const { return process_.has_value(); }
  bool has_left() const { return has_left_; }
  bool has_other_file() const { return has_other_file_; }

  // If it turns the sender away, returns why. After a ProtocolError the agent has left.
  std::optional<std::string> receive(const Arrival& arrival);
  // Between conversations the message is dropped: the agent will join again.
  void send(std::string message);
  void beat();
  // Ends the conversation, so that the agent opens another if it is still there.
  void hang_up() { link_.reset(); }

 private:
  std::optional<std::string> greet(const wire::Frame& header, const Arrival& arrival);
  void turn_away(std::uint64_t epoch, const Route& route, const std::string& reason) const;
  void deliver();

  std::string name_;
  const ClusterTerms& cluster_;
  bool stays_;
  std::function<void(wire::ToCoordinator)> on_message_;
  std::optional<Link> link_;
  wire::ToCoordinator incoming_;
  bool awaits_hello_ = false;
  Silence silence_;
  std::optional<std::uint64_t> process_;
  std::optional<std::uint64_t> replaced_process_;
  bool has_left_ = false;
  bool has_other_file_ = false;  // It was last turned away for its cluster file,
  bool has_other_stay_ = false;  // or because only one of the two stays.
};

}  // namespace asymdpop
