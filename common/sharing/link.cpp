#include "common/sharing/link.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace asymdpop::sharing {

void Link::write(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), kPieceBytes - unsent_.size());
    // A piece that is getting long will probably be filled, so it is moved only once.
    if (unsent_.size() + count > kPieceBytes / 32) unsent_.reserve(kPieceBytes);
    unsent_.append(reinterpret_cast<const char*>(bytes.data()), count);
    bytes = bytes.subspan(count);
    if (unsent_.size() == kPieceBytes) flush();
  }
}

void Link::flush() {
  if (!unsent_.empty()) send_(side_, std::exchange(unsent_, {}));
}

void Link::add_piece(std::string piece) {
  if (piece.empty() || piece.size() > kPieceBytes) {
    throw BadPiece(side_, "a piece of a round is empty or too long");
  }
  pieces_.push_back(std::move(piece));
}

bool Link::can_read(std::size_t bytes) const {
  std::size_t at_hand = 0;
  bool round_has_ended = has_read_last_piece_;
  for (auto piece = pieces_.begin(); at_hand < bytes_read_ + bytes; ++piece) {
    if (round_has_ended) throw BadPiece(side_, "a round has too few bytes");
    if (piece == pieces_.end()) return false;
    at_hand += piece->size();
    round_has_ended = piece->size() < kPieceBytes;
  }
  return true;
}

void Link::read(std::span<std::byte> target) {
  while (!target.empty()) {
    const std::string& piece = pieces_.front();
    const std::size_t count = std::min(target.size(), piece.size() - bytes_read_);
    std::memcpy(target.data(), piece.data() + bytes_read_, count);
    target = target.subspan(count);
    bytes_read_ += count;
    if (bytes_read_ < piece.size()) continue;
    has_read_last_piece_ = piece.size() < kPieceBytes;
    bytes_read_ = 0;
    pieces_.pop_front();
  }
}

void Link::finish_reading_round() {
  if (bytes_read_ > 0) throw BadPiece(side_, "a round has too many bytes");
  has_read_last_piece_ = false;
}

void Link::finish_reading() const {
  if (!pieces_.empty()) throw BadPiece(side_, "it goes on after the last round");
}

}  // namespace asymdpop::sharing
