#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <string>

#include "agent/core/port.h"
#include "common/net/link.h"

namespace asymdpop {

// An agent's links to its peers in one attempt. Of each pair, the one whose name comes first dials.
class PeerLinks {
 public:
  // After on_broken or on_failure nothing more is delivered.
  struct Handlers {
    std::function<void(PeerIndex, PeerMessage)> on_peer_message;
    std::function<void(const std::string& reason)> on_broken;
    std::function<void(const std::exception&)> on_failure;
    std::function<void(const std::string&)> on_note;
  };

  // Admits the seed's peers. Throws ProtocolError if one has no valid address or key.
  PeerLinks(const wire::Seed& seed, std::string own_name, Endpoint& endpoint, MemoryBudget budget,
            const Timeouts& timeouts, Handlers handlers);
  PeerLinks(const PeerLinks&) = delete;
  PeerLinks& operator=(const PeerLinks&) = delete;

  std::uint64_t bytes_sent() const;
  // The file descriptors that the links take once they are connected.
  std::size_t files_needed() const;

  // Call once every agent has its seed, and so admits this one.
  void connect();
  void send(PeerIndex peer, const PeerMessage& message);
  void receive(PeerIndex peer, const Arrival& arrival);
  void beat();

 private:
  struct Peer {
    wire::Peer contact;
    Link link;
    std::unique_ptr<Dialer> dialer;  // This is null if the peer dials.
    Silence silence;
    PeerMessage incoming;
  };

  bool dials(const Peer& peer) const { return own_name_ <= peer.contact.name(); }
  void dial(PeerIndex index);
  void check_look_up(const Peer& peer);
  void check_silence(const Peer& peer);
  Channel::Receiver receiver_for(PeerIndex peer);
  void fail(const std::exception& cause);

  std::uint64_t epoch_;
  std::uint64_t most_message_cells_;
  std::string own_name_;
  Endpoint& endpoint_;
  MemoryBudget budget_;
  Timeouts timeouts_;
  Handlers handlers_;
  std::deque<Peer> peers_;
  bool is_connected_ = false;
  bool is_closed_ = false;
};

}  // namespace asymdpop
