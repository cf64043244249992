#include "common/sharing/member.h"

namespace asymdpop::sharing {

Member::Member(unsigned index, Randomness& randomness, const SendPiece& send)
    : index_(index),
      randomness_(randomness),
      previous_(Side::previous, send),
      next_(Side::next, send) {}

Task<> Member::agree_on_keys() {
  Key key = randomness_.fresh_key();
  own_stream_.emplace(key, randomness_);
  write(Side::previous, key);
  co_await next_round(0, key.size());
  next_.read(key);
  next_stream_.emplace(key, randomness_);
  co_return Done();
}

bool Member::resume_one() {
  if (this_round_.empty()) {
    if (next_round_.empty()) return false;
    for (Link* each : {&previous_, &next_}) {
      each->finish_reading_round();
      each->flush();
    }
    this_round_.swap(next_round_);
    ++rounds_;
  }
  const NextRound first = this_round_.front();
  if (!previous_.can_read(first.bytes_from_previous) || !next_.can_read(first.bytes_from_next)) {
    return false;
  }
  this_round_.pop_front();
  first.task.resume();
  return true;
}

void Member::finish() {
  previous_.finish_reading();
  next_.finish_reading();
}

}  // namespace asymdpop::sharing
