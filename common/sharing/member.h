#pragma once

#include <coroutine>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>

#include "common/sharing/link.h"
#include "common/sharing/randomness.h"
#include "common/sharing/task.h"

namespace asymdpop::sharing {

// One of the three members, without I/O: it takes pieces from its neighbours and gives out its own.
//
// All members run the same tasks, and no task branches on a secret. A task writes what it has to
// send, waits for the next round, and reads what the others wrote. Waiting tasks are resumed in a
// fixed order, so their bytes need no labels. Each goes on as soon as its own bytes are there, so
// the first tasks of a round compute while the bytes of the last are still on their way.
class Member {
 public:
  struct NextRound : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiting) {
      task = waiting;
      member.next_round_.push_back(*this);
    }

    Member& member;
    std::size_t bytes_from_previous;
    std::size_t bytes_from_next;
    std::coroutine_handle<> task;
  };

  // `randomness` must outlive it.
  Member(unsigned index, Randomness& randomness, const SendPiece& send);

  unsigned index() const { return index_; }
  std::uint64_t rounds() const { return rounds_; }

  // Key i is held by the same two members as part i. This must come before all that draws.
  Task<> agree_on_keys();
  Stream& own_stream() { return *own_stream_; }
  Stream& next_stream() { return *next_stream_; }

  // A public number is shared as itself in part 0, and zero in the others.
  template <typename T>
  void add_public(T number, Shared<T>& secrets, std::size_t position) const {
    if (index_ == 0) secrets.own[position] += number;
    if (index_ == kMembers - 1) secrets.next[position] += number;
  }

  template <typename T>
  void add_public(std::span<const T> numbers, Shared<T>& secrets, std::size_t first) const {
    if (index_ == 1) return;
    T* parts = (index_ == 0 ? secrets.own : secrets.next).data() + first;
    for (std::size_t i = 0; i < numbers.size(); ++i) parts[i] += numbers[i];
  }

  template <typename Range>
  void write(Side to, const Range& items) {
    link(to).write(std::as_bytes(std::span(items)));
  }
  NextRound next_round(std::size_t bytes_from_previous, std::size_t bytes_from_next) {
    return {{}, *this, bytes_from_previous, bytes_from_next, {}};
  }
  void read(Side from, std::span<std::byte> target) { link(from).read(target); }
  template <typename T>
  Buffer<T> read(Side from, std::size_t count) {
    Buffer<T> items(count);
    read(from, std::as_writable_bytes(std::span(items)));
    return items;
  }

  // Each of these throws BadPiece if a neighbour has sent too much or too little.
  void receive(Side from, std::string piece) { link(from).add_piece(std::move(piece)); }
  // Resumes the next task if its bytes are there, and says whether it did.
  bool resume_one();
  // Call this when the last task is done.
  void finish();

 private:
  Link& link(Side side) { return side == Side::previous ? previous_ : next_; }

  unsigned index_;
  Randomness& randomness_;
  std::optional<Stream> own_stream_;
  std::optional<Stream> next_stream_;
  Link previous_;
  Link next_;
  std::deque<NextRound> this_round_;
  std::deque<NextRound> next_round_;
  std::uint64_t rounds_ = 0;
};

}  // namespace asymdpop::sharing
