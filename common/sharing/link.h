#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>

// The bytes that one member sends another in a round go in pieces of kPieceBytes, and a shorter one
// for what is left. Their sizes thus depend on nothing but the number of bytes.
namespace asymdpop::sharing {

inline constexpr std::size_t kPieceBytes = 120 << 10;

// Member i has member i - 1 on one side, and member i + 1 on the other.
enum class Side { previous, next };

// The member on this side has not sent what the protocol has it send.
class BadPiece : public std::runtime_error {
 public:
  BadPiece(Side from, const char* fault) : std::runtime_error(fault), side(from) {}

  Side side;
};

using SendPiece = std::function<void(Side to, std::string piece)>;

// Both directions between a member and one of its neighbours.
class Link {
 public:
  Link(Side side, SendPiece send) : side_(side), send_(std::move(send)) {}

  void write(std::span<const std::byte> bytes);
  void flush();

  // These throw BadPiece if the pieces cannot be those of a round of the right length.
  void add_piece(std::string piece);
  bool can_read(std::size_t bytes) const;
  // Requires that it can.
  void read(std::span<std::byte> target);
  void finish_reading_round();
  void finish_reading() const;

 private:
  Side side_;
  SendPiece send_;
  std::string unsent_;
  std::deque<std::string> pieces_;
  std::size_t bytes_read_ = 0;  // This much of the first piece has been read.
  bool has_read_last_piece_ = false;
};

}  // namespace asymdpop::sharing
