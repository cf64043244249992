#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "agent/core/port.h"
#include "agent/runtime/ways.h"
#include "common/net/link.h"

namespace asymdpop {

// An agent's links to its peers in one attempt. Until a peer is heard, it is only greeted, by one
// further way after another. Messages then take the way by which it was first heard. The peer may
// have chosen another, so all that were tried stay open.
class PeerLinks {
 public:
  // After on_broken or on_failure nothing more is delivered.
  struct Handlers {
    std::function<void(PeerIndex, PeerMessage)> on_peer_message;
    std::function<void(const std::string& reason)> on_broken;
    std::function<void(const std::exception&)> on_failure;
    std::function<void(const std::string&)> on_note;
  };

  // Admits the seed's peers. Throws ProtocolError if there is no valid way to one.
  PeerLinks(const wire::Seed& seed, const OwnEnd& own, Endpoint& endpoint, MemoryBudget budget,
            const Timeouts& timeouts, Handlers handlers);
  PeerLinks(const PeerLinks&) = delete;
  PeerLinks& operator=(const PeerLinks&) = delete;

  // Tells whether the seed has just these peers.
  bool serve(const wire::Seed& seed) const;
  std::uint64_t bytes_sent() const;
  // The file descriptors that the links take if their first ways work.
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
    std::vector<Way> ways;
    // Each way that was tried has an entry, which is null if the peer dials.
    std::vector<std::unique_ptr<Dialer>> dialers;
    std::size_t way = 0;  // Once the link has a route, it is by this way.
    Silence silence;
    PeerMessage incoming;
  };

  void try_next_way(PeerIndex index);
  void search_for(PeerIndex index);
  void meet(Peer& peer, const Route& route);
  void check_look_ups(const Peer& peer);
  double patience_with(const Peer& peer) const;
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
