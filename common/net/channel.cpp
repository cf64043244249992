#include "common/net/channel.h"

#include <algorithm>
#include <utility>

#include "common/base/error.h"

namespace asymdpop {
namespace {

Blob to_blob(std::string bytes) {
  const auto owner = std::make_shared<const std::string>(std::move(bytes));
  return {{owner, reinterpret_cast<const std::byte*>(owner->data())}, owner->size()};
}

}  // namespace

Channel::Channel(std::uint64_t epoch, std::uint64_t most_head_bytes, Receiver receiver)
    : epoch_(epoch), most_head_bytes_(most_head_bytes), receiver_(std::move(receiver)) {}

void Channel::queue(std::string head, const std::vector<Blob>& blobs) {
  unsent_.push_back({to_blob(std::move(head)), true});
  for (const Blob& blob : blobs) unsent_.push_back({blob});
}

std::optional<OutgoingFrame> Channel::next_frame() {
  if (unsent_.empty() || bytes_sent_ - bytes_acknowledged_ + kChunkBytes > kWindowBytes) {
    if (bytes_received_ - last_acknowledgement_ < kWindowBytes / 4) return std::nullopt;
    return heartbeat();
  }
  ++frames_sent_;
  OutgoingFrame frame = heartbeat();
  if (std::exchange(unsent_.front().is_head, false)) {
    frame.header.set_head_bytes(unsent_.front().blob.size);
  }
  frame.data = take_chunk();
  bytes_sent_ += frame.data.size;
  return frame;
}

OutgoingFrame Channel::heartbeat() {
  OutgoingFrame frame;
  frame.header.set_version(kProtocolVersion);
  frame.header.set_epoch(epoch_);
  frame.header.set_sequence(frames_sent_);
  frame.header.set_acknowledged(last_acknowledgement_ = bytes_received_);
  return frame;
}

// A full chunk goes without a copy; smaller pieces of one message share a frame.
Blob Channel::take_chunk() {
  if (unsent_.front().blob.size >= kChunkBytes) return take_from_front(kChunkBytes);
  std::string bytes;
  do {
    const Blob part = take_from_front(kChunkBytes - bytes.size());
    bytes.append(reinterpret_cast<const char*>(part.memory.get()), part.size);
  } while (bytes.size() < kChunkBytes && !unsent_.empty() && !unsent_.front().is_head);
  return to_blob(std::move(bytes));
}

Blob Channel::take_from_front(std::uint64_t most_bytes) {
  Blob& rest = unsent_.front().blob;
  Blob part{rest.memory, std::min(most_bytes, rest.size)};
  rest = {{part.memory, part.memory.get() + part.size}, rest.size - part.size};
  if (rest.size == 0) unsent_.pop_front();
  return part;
}

bool Channel::receive(const wire::Frame& header, std::span<const std::byte> data) {
  expect(header.acknowledged() <= bytes_sent_, "it acknowledges more than was sent");
  bytes_acknowledged_ = std::max<std::uint64_t>(bytes_acknowledged_, header.acknowledged());
  // A greeting may come late, by a slower way than the data.
  if (data.empty()) return header.sequence() == frames_received_ || header.sequence() == 0;
  if (header.sequence() != frames_received_ + 1) return false;
  ++frames_received_;
  bytes_received_ += data.size();

  const bool is_between_messages = head_bytes_missing_ == 0 && places_.empty();
  expect(is_between_messages == (header.head_bytes() > 0), "a message starts inside another");
  expect(header.head_bytes() <= most_head_bytes_, "it is too long");
  if (is_between_messages) head_bytes_missing_ = header.head_bytes();
  absorb(data);
  return true;
}

void Channel::absorb(std::span<const std::byte> data) {
  if (head_bytes_missing_ > 0) {
    // The head grows as it arrives, so a false length costs nothing.
    const std::size_t count = std::min<std::uint64_t>(head_bytes_missing_, data.size());
    head_.append(reinterpret_cast<const char*>(data.data()), count);
    data = data.subspan(count);
    head_bytes_missing_ -= count;
    if (head_bytes_missing_ > 0) return;
    for (const std::span<std::byte> place : receiver_.on_head(std::exchange(head_, {}))) {
      places_.push_back(place);
    }
  }
  while (!data.empty()) {
    expect(!places_.empty(), "it has more bytes than its head announces");
    std::span<std::byte>& place = places_.front();
    const std::size_t count = std::min(place.size(), data.size());
    std::copy_n(data.begin(), count, place.begin());
    data = data.subspan(count);
    place = place.subspan(count);
    if (place.empty()) places_.pop_front();
  }
  if (places_.empty()) receiver_.on_complete();
}

}  // namespace asymdpop
