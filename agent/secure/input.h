#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "agent/core/local_plan.h"
#include "common/circuit/word_width.h"
#include "common/sharing/randomness.h"
#include "proto/secure.pb.h"

// An agent's input is a row of numbers, each split into three parts:
//
//   The range and the offset of its private functions together, in 16 bytes each.
//   For each shared function and each term of a limit, its range, its offset and a digest of its
//   costs, likewise.
//   For each cell of each function, its cost less the offset, and whether it forbids.
//
// A function's offset is its least cost, and its range is the distance from there to its greatest
// finite one. A term has no offset, and its largest magnitude as its range. The row's length thus
// depends on the scopes alone.
namespace asymdpop::secure {

// Returns the rank of each of the share's variables. Throws ProtocolError unless the seed has them
// all, with their values.
std::vector<Rank> ranks_of(const Problem& share, const LocalPlan& plan);

struct SplitInput {
  wire::InputFacts facts;
  std::array<sharing::Key, 2> keys;  // Their streams are parts 0 and 1.
  std::string last_part;

  wire::Input message_for(unsigned member) const;
};

SplitInput split_input(const Problem& share, std::span<const Rank> ranks, const LocalPlan& plan,
                       sharing::Randomness& randomness);

// The two parts of one agent's input that a member holds. They are read once, in their order.
class InputParts {
 public:
  // Throws ProtocolError if the message is malformed, or OverBudget if its parts do not fit.
  InputParts(const wire::Input& input, unsigned member, const sharing::Randomness& randomness,
             const MemoryBudget& budget);

  // Takes the body of a SHARES message. Throws ProtocolError if no more is due.
  void add_to_last_part(std::string_view piece);
  bool is_complete() const { return bytes_missing_ == 0; }

  const wire::InputFacts& facts() const { return facts_; }
  std::uint64_t cells_of(int function) const { return cells_[function]; }

  sharing::Shared<sharing::Wide> read_numbers(std::size_t count);
  // A forbidden cell becomes `infinity`.
  template <typename Word>
  sharing::Shared<Word> read_cells(std::uint64_t count, sharing::Wide infinity);
  void free_parts();

 private:
  // Returns the next bytes of the member's own part, or of its next.
  sharing::Buffer<std::byte> read(bool of_next, std::size_t count);

  wire::InputFacts facts_;
  std::vector<std::uint64_t> cells_;
  std::array<std::unique_ptr<sharing::Stream>, 2> streams_;  // The part without one is the last.
  std::shared_ptr<void> reservation_;
  std::uint64_t bytes_missing_ = 0;
  std::string last_part_;
  std::size_t last_part_read_ = 0;
};

}  // namespace asymdpop::secure
