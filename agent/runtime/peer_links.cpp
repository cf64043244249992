#include "agent/runtime/peer_links.h"

#include <utility>

#include "common/base/text.h"
#include "common/net/footprint.h"
#include "common/table/table_header.h"

namespace asymdpop {
namespace {

constexpr std::uint64_t kMostHeadBytes = 16 << 20;

}  // namespace

PeerLinks::PeerLinks(const wire::Seed& seed, std::string own_name, Endpoint& endpoint,
                     MemoryBudget budget, const Timeouts& timeouts, Handlers handlers)
    : epoch_(seed.attempt_id()),
      most_message_cells_(seed.most_message_cells()),
      own_name_(std::move(own_name)),
      endpoint_(endpoint),
      budget_(std::move(budget)),
      timeouts_(timeouts),
      handlers_(std::move(handlers)) {
  std::vector<std::string> keys;
  for (const wire::Peer& contact : seed.peers()) {
    expect(parse_address(contact.address()) && is_valid_key(contact.public_key()),
           "a peer has no valid address or key");
    peers_.push_back({contact, Link(Channel(epoch_, kMostHeadBytes, receiver_for(keys.size())))});
    keys.push_back(contact.public_key());
  }
  endpoint_.allow(keys);
}

std::uint64_t PeerLinks::bytes_sent() const {
  std::uint64_t bytes = 0;
  for (const Peer& peer : peers_) bytes += peer.link.bytes_sent();
  return bytes;
}

std::size_t PeerLinks::files_needed() const {
  std::size_t files = 0;
  for (const Peer& peer : peers_) files += dials(peer) ? kFilesToDial : kFilesToAnswer;
  return files;
}

void PeerLinks::connect() {
  if (std::exchange(is_connected_, true)) return;
  for (PeerIndex index = 0; index < peers_.size(); ++index) {
    if (dials(peers_[index])) dial(index);
  }
}

void PeerLinks::send(PeerIndex peer, const PeerMessage& message) {
  std::vector<Blob> blobs;
  for (const Table& table : message.tables) blobs.push_back({table.memory, table.byte_count()});
  peers_[peer].link.send(message.head.SerializeAsString(), blobs);
}

void PeerLinks::receive(PeerIndex peer, const Arrival& arrival) {
  if (is_closed_) return;
  Peer& sender = peers_.at(peer);
  const std::string& name = sender.contact.name();
  try {
    const wire::Frame header = arrival.header();
    if (header.epoch() != epoch_) return;
    if (sender.silence.has_timed_out()) handlers_.on_note(name + " is back");
    sender.silence.end();
    if (sender.link.receive(header, arrival)) return;
    is_closed_ = true;
    handlers_.on_broken(fmt::format("a message from {} was lost", name));
  } catch (const ProtocolError& violation) {
    fail(bad_message(name, violation));
  } catch (const std::exception& cause) {
    fail(cause);
  }
}

void PeerLinks::beat() {
  if (!is_connected_) return;
  for (Peer& peer : peers_) {
    peer.link.send_heartbeat();
    if (is_closed_) continue;
    peer.silence.beat();
    if (peer.dialer) peer.dialer->beat(peer.silence);
    if (peer.dialer && peer.dialer->look_up_trouble()) {
      check_look_up(peer);
    } else {
      check_silence(peer);
    }
  }
}

void PeerLinks::dial(PeerIndex index) {
  Peer& peer = peers_[index];
  const auto greet = [&peer] { peer.link.send_heartbeat(); };  // Gives the other side its route.
  const auto note_trouble = [this, &peer] {
    handlers_.on_note(fmt::format("{}; still trying to reach {}", *peer.dialer->look_up_trouble(),
                                  peer.contact.name()));
  };
  peer.dialer = endpoint_.dial(
      *parse_address(peer.contact.address()), peer.contact.public_key(),
      {.on_arrival = [this, index](const Arrival& arrival) { receive(index, arrival); },
       .look_up = {.on_found = greet, .on_failure = note_trouble}});
  peer.link.set_route({&peer.dialer->socket()});
  greet();
}

// This gives up two heartbeats before the peer would, which hears only silence and so would report
// this agent as lost.
void PeerLinks::check_look_up(const Peer& peer) {
  const double patience = timeouts_.peer + timeouts_.grace - 2 * timeouts_.heartbeat();
  if (!peer.silence.is_over(patience, timeouts_)) return;
  fail(failure("{}; check the name that {} advertises, and the name servers of {}",
               *peer.dialer->look_up_trouble(), peer.contact.name(), own_name_));
}

void PeerLinks::check_silence(const Peer& peer) {
  const double patience = timeouts_.peer + timeouts_.grace;
  const wire::Peer& contact = peer.contact;
  if (peer.silence.is_over(patience, timeouts_)) {
    fail(failure(
        "lost agent {} at {}: no word for {}; check that it runs and that the two can reach "
        "each other",
        contact.name(), contact.address(), format_duration(patience)));
  } else if (peer.silence.has_just_timed_out()) {
    handlers_.on_note(fmt::format("no word from {} at {}; waiting up to {} more", contact.name(),
                                  contact.address(), format_duration(timeouts_.grace)));
  }
}

// Cells go from the socket straight into the table that the kernel will read.
Channel::Receiver PeerLinks::receiver_for(PeerIndex peer) {
  const auto on_head = [this, peer](const std::string& head) {
    PeerMessage& message = peers_[peer].incoming;
    expect(message.head.ParseFromString(head), "it cannot be decoded");
    message.tables = allocate_tables(message.head, most_message_cells_, budget_);
    return places_for_cells(message.tables);
  };
  return {on_head, [this, peer] {
            handlers_.on_peer_message(peer, std::exchange(peers_[peer].incoming, {}));
          }};
}

void PeerLinks::fail(const std::exception& cause) {
  is_closed_ = true;
  handlers_.on_failure(cause);
}

}  // namespace asymdpop
