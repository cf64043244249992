#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "common/sharing/shares.h"

namespace asymdpop::sharing {

using Key = std::array<std::byte, 32>;

// The source of all that hides a secret: libsodium's generator for keys, and ChaCha20 to stretch
// them. No option reaches it. Only tests derive from it, to repeat a run or to break it on purpose.
class Randomness {
 public:
  static constexpr std::size_t kBlockBytes = 4096;

  static Randomness& of_system();

  virtual ~Randomness() = default;

  virtual Key fresh_key();
  // Writes the block with this number of the key's stream.
  virtual void expand(const Key& key, std::uint64_t number,
                      std::span<std::byte, kBlockBytes> block) const;
};

// The bytes that a key stands for. Each is handed out once, and both holders of the key get the
// same bytes as long as they draw equally many for each purpose, in the same order.
class Stream {
 public:
  // `randomness` must outlive it.
  Stream(const Key& key, const Randomness& randomness) : key_(key), randomness_(randomness) {}
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  void fill(std::span<std::byte> target);
  void xor_into(std::span<std::byte> target);

  template <typename T>
  Buffer<T> draw(std::size_t count) {
    Buffer<T> drawn(count);
    fill(std::as_writable_bytes(std::span(drawn)));
    return drawn;
  }

 private:
  // Hands out the next bytes, as far as they are in one block.
  std::span<const std::byte> take(std::size_t most);

  Key key_;
  const Randomness& randomness_;
  std::uint64_t blocks_made_ = 0;
  std::array<std::byte, Randomness::kBlockBytes> block_{};
  std::span<const std::byte> unused_;  // This is the end of `block_`.
};

}  // namespace asymdpop::sharing
