#pragma once

#include <boost/mp11/algorithm.hpp>
#include <cstdint>
#include <deque>
#include <variant>
#include <vector>

#include "agent/core/node.h"
#include "proto/pruning.pb.h"

namespace asymdpop::pruning {

// What a bucket and its parent say to each other. Between buckets of one site it is never encoded.
struct BucketMessage {
  // Each request is followed by the kind that answers it.
  using Body = std::variant<wire::Spread, wire::Minima, wire::Cap, wire::Bounds, wire::Candidates,
                            wire::Slacks, wire::Smooth, wire::Beliefs, wire::Freed, wire::Outlook,
                            wire::Beams, wire::Extended>;

  Body body;
  std::vector<Table> tables;

  bool is_request() const { return body.index() % 2 == 0; }
  // Returns the variable of the lower of the two buckets.
  Rank bucket() const;
};

using Outbox = std::deque<BucketMessage>;

// The message types: the functions on their way up the pseudo-tree, and then the bodies above.
inline constexpr std::uint32_t kFunctions = 1;
inline constexpr std::uint32_t kFirstBodyType = 2;
template <typename Body>
inline constexpr std::uint32_t kTypeOf =
    kFirstBodyType + boost::mp11::mp_find<BucketMessage::Body, Body>::value;

Message encode(BucketMessage message);
// Throws ProtocolError if it is not such a message.
BucketMessage decode(Message message);

}  // namespace asymdpop::pruning
