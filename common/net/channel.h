#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "proto/link.pb.h"

namespace asymdpop {

// Raise this with any change to what parties send each other.
inline constexpr std::uint32_t kProtocolVersion = 2;
inline constexpr std::uint64_t kChunkBytes = 64 << 10;
// The most that may be sent and not yet acknowledged. It bounds what ZeroMQ holds for a link.
inline constexpr std::uint64_t kWindowBytes = 1 << 20;
// No message between an agent and the coordinator may be longer than this.
inline constexpr std::uint64_t kMostControlBytes = 256 << 20;
// A Hello holds only this much of a name, so that it fits in one frame.
inline constexpr std::size_t kHelloNameBytes = 1024;

// Bytes, and a hold on the memory that they lie in.
struct Blob {
  std::shared_ptr<const std::byte[]> memory;
  std::uint64_t size = 0;
};

struct OutgoingFrame {
  wire::Frame header;
  Blob data;
};

// Both directions of one conversation, without I/O: it cuts messages of any size into numbered
// chunks, sends no faster than they are acknowledged, and notices any that go missing.
class Channel {
 public:
  // Either may throw ProtocolError.
  struct Receiver {
    // Reads a message's head, and returns the places for the bytes that follow it.
    std::function<std::vector<std::span<std::byte>>(const std::string& head)> on_head;
    std::function<void()> on_complete;
  };

  Channel(std::uint64_t epoch, std::uint64_t most_head_bytes, Receiver receiver);

  std::uint64_t epoch() const { return epoch_; }

  // Requires a head that is not empty.
  void queue(std::string head, const std::vector<Blob>& blobs = {});
  // The next chunk that the window allows, or an acknowledgement that is due.
  std::optional<OutgoingFrame> next_frame();
  OutgoingFrame heartbeat();

  // Returns false if a frame before this one was lost; the channel is then of no more use.
  // Requires a frame of this epoch.
  bool receive(const wire::Frame& header, std::span<const std::byte> data);

 private:
  struct Piece {
    Blob blob;
    bool is_head = false;
  };

  Blob take_chunk();
  Blob take_from_front(std::uint64_t most_bytes);
  void absorb(std::span<const std::byte> data);

  std::uint64_t epoch_;
  std::uint64_t most_head_bytes_;
  Receiver receiver_;

  std::deque<Piece> unsent_;
  std::uint64_t frames_sent_ = 0;
  std::uint64_t bytes_sent_ = 0;
  std::uint64_t bytes_acknowledged_ = 0;

  std::uint64_t frames_received_ = 0;
  std::uint64_t bytes_received_ = 0;
  std::uint64_t last_acknowledgement_ = 0;
  std::string head_;
  std::uint64_t head_bytes_missing_ = 0;
  std::deque<std::span<std::byte>> places_;
};

}  // namespace asymdpop
