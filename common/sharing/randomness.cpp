#include "common/sharing/randomness.h"

#include <sodium.h>

#include <algorithm>
#include <functional>
#include <stdexcept>

namespace asymdpop::sharing {

Randomness& Randomness::of_system() {
  if (sodium_init() < 0) throw std::runtime_error("libsodium cannot start");
  static Randomness system;
  return system;
}

Key Randomness::fresh_key() {
  Key key;
  randombytes_buf(key.data(), key.size());
  return key;
}

// The block's number is the nonce.
void Randomness::expand(const Key& key, std::uint64_t number,
                        std::span<std::byte, kBlockBytes> block) const {
  static_assert(sizeof number == crypto_stream_chacha20_NONCEBYTES &&
                sizeof key == crypto_stream_chacha20_KEYBYTES);
  crypto_stream_chacha20(reinterpret_cast<unsigned char*>(block.data()), block.size(),
                         reinterpret_cast<const unsigned char*>(&number),
                         reinterpret_cast<const unsigned char*>(key.data()));
}

Stream::~Stream() {
  sodium_memzero(key_.data(), key_.size());
  sodium_memzero(block_.data(), block_.size());
}

void Stream::fill(std::span<std::byte> target) {
  while (!target.empty()) {
    if (unused_.empty() && target.size() >= block_.size()) {
      randomness_.expand(key_, blocks_made_++, target.first<Randomness::kBlockBytes>());
      target = target.subspan(block_.size());
      continue;
    }
    const std::span<const std::byte> noise = take(target.size());
    std::ranges::copy(noise, target.begin());
    target = target.subspan(noise.size());
  }
}

void Stream::xor_into(std::span<std::byte> target) {
  while (!target.empty()) {
    const std::span<const std::byte> noise = take(target.size());
    std::ranges::transform(noise, target, target.begin(), std::bit_xor());
    target = target.subspan(noise.size());
  }
}

std::span<const std::byte> Stream::take(std::size_t most) {
  if (unused_.empty()) {
    randomness_.expand(key_, blocks_made_++, block_);
    unused_ = block_;
  }
  const std::span<const std::byte> taken = unused_.first(std::min(most, unused_.size()));
  unused_ = unused_.subspan(taken.size());
  return taken;
}

}  // namespace asymdpop::sharing
