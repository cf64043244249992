#include "agent/runtime/peer_links.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "common/base/text.h"
#include "common/net/footprint.h"
#include "common/table/table_header.h"

namespace asymdpop {
namespace {

constexpr std::uint64_t kMostHeadBytes = 16 << 20;
constexpr int kHeartbeatsPerWay = 2;

}  // namespace

PeerLinks::PeerLinks(const wire::Seed& seed, const OwnEnd& own, Endpoint& endpoint,
                     MemoryBudget budget, const Timeouts& timeouts, Handlers handlers)
    : epoch_(seed.attempt_id()),
      most_message_cells_(seed.most_message_cells()),
      own_name_(own.name),
      endpoint_(endpoint),
      budget_(std::move(budget)),
      timeouts_(timeouts),
      handlers_(std::move(handlers)) {
  std::vector<std::string> keys;
  for (const wire::Peer& contact : seed.peers()) {
    peers_.push_back({contact, Link(Channel(epoch_, kMostHeadBytes, receiver_for(keys.size()))),
                      ways_between(own, contact)});
    keys.push_back(contact.public_key());
  }
  endpoint_.allow(keys);
}

bool PeerLinks::serve(const wire::Seed& seed) const {
  return std::ranges::equal(seed.peers(), peers_, [](const wire::Peer& named, const Peer& peer) {
    return named.name() == peer.contact.name() && named.public_key() == peer.contact.public_key();
  });
}

std::uint64_t PeerLinks::bytes_sent() const {
  std::uint64_t bytes = 0;
  for (const Peer& peer : peers_) bytes += peer.link.bytes_sent();
  return bytes;
}

std::size_t PeerLinks::files_needed() const {
  std::size_t files = 0;
  for (const Peer& peer : peers_) {
    const std::optional<Destination>& first = peer.ways.front().destination;
    files += !first ? kFilesToAnswer : (first->seat ? kFilesToDialRelay : kFilesToDial);
  }
  return files;
}

void PeerLinks::connect() {
  if (std::exchange(is_connected_, true)) return;
  for (PeerIndex index = 0; index < peers_.size(); ++index) try_next_way(index);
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
    if (!sender.link.has_route()) meet(sender, arrival.reply);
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
  for (PeerIndex index = 0; is_connected_ && index < peers_.size(); ++index) {
    Peer& peer = peers_[index];
    if (peer.link.has_route()) peer.link.send_heartbeat();
    if (is_closed_) continue;
    peer.silence.beat();
    try {
      for (const auto& dialer : peer.dialers) {
        if (dialer) dialer->beat(peer.silence);
      }
      if (!peer.link.has_route()) search_for(index);
    } catch (const std::exception& cause) {
      return fail(cause);  // A further way may take more files than there are.
    }
    if (!peer.link.has_route()) check_look_ups(peer);
    if (!is_closed_) check_silence(peer);
  }
}

void PeerLinks::try_next_way(PeerIndex index) {
  Peer& peer = peers_[index];
  const std::size_t way = peer.dialers.size();
  if (way == peer.ways.size() || peer.link.has_route()) return;
  peer.dialers.emplace_back();
  if (!peer.ways[way].destination) return;
  const auto greet = [&peer, way] { peer.link.greet({&peer.dialers[way]->socket()}); };
  const auto note_trouble = [this, &peer, way] {
    handlers_.on_note(fmt::format("{}; still trying to reach {}",
                                  *peer.dialers[way]->look_up_trouble(), peer.contact.name()));
  };
  peer.dialers[way] = endpoint_.dial(
      *peer.ways[way].destination,
      {.on_arrival = [this, index](const Arrival& arrival) { receive(index, arrival); },
       .look_up = {.on_found = greet, .on_failure = note_trouble}});
  greet();
}

void PeerLinks::search_for(PeerIndex index) {
  Peer& peer = peers_[index];
  for (const auto& dialer : peer.dialers) {
    if (dialer) peer.link.greet({&dialer->socket()});
  }
  if (peer.silence.beats() % kHeartbeatsPerWay == 0) try_next_way(index);
}

void PeerLinks::meet(Peer& peer, const Route& route) {
  const auto leads_here = [&](std::size_t way) {
    if (!peer.ways[way].destination) return !route.connection.empty();
    return way < peer.dialers.size() && &peer.dialers[way]->socket() == route.socket;
  };
  while (peer.way + 1 < peer.ways.size() && !leads_here(peer.way)) ++peer.way;
  peer.link.set_route(route);
  peer.link.send_heartbeat();  // Gives the other side its route.
  if (peer.way == 0) return;
  handlers_.on_note(fmt::format("no link with {} {}; reached it {}", peer.contact.name(),
                                peer.ways.front().text, peer.ways[peer.way].text));
}

// The coordinator leaves out an optional agent that is lost, and is given time to do so.
double PeerLinks::patience_with(const Peer& peer) const {
  return timeouts_.peer * (peer.contact.optional() ? 2 : 1) + timeouts_.grace;
}

// This gives up before the peer would, which hears only silence and so would report this agent as
// lost.
void PeerLinks::check_look_ups(const Peer& peer) {
  // A third way is opened at the fourth heartbeat, and is given the fifth.
  const double sooner = (peer.ways.size() < 3 ? 2 : 1) * timeouts_.heartbeat();
  if (!peer.silence.is_over(patience_with(peer) - sooner, timeouts_)) return;
  for (const auto& dialer : peer.dialers) {
    if (!dialer || !dialer->look_up_trouble()) continue;
    return fail(failure("{}; check the name that {} advertises, and the name servers of {}",
                        *dialer->look_up_trouble(), peer.contact.name(), own_name_));
  }
}

void PeerLinks::check_silence(const Peer& peer) {
  if (!peer.silence.has_timed_out()) return;
  std::vector<std::string> tried;
  for (std::size_t way = 0; way < peer.ways.size(); ++way) {
    if (!peer.link.has_route() || way == peer.way) tried.push_back(peer.ways[way].text);
  }
  const std::string who = fmt::format("{} {}", peer.contact.name(), fmt::join(tried, " or "));
  if (peer.silence.is_over(patience_with(peer), timeouts_)) {
    fail(failure(
        "lost agent {}: no word for {}; check that it runs and that the two can reach each other",
        who, format_duration(patience_with(peer))));
  } else if (peer.silence.has_just_timed_out()) {
    handlers_.on_note(fmt::format("no word from {}; waiting up to {} more", who,
                                  format_duration(patience_with(peer) - timeouts_.peer)));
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
