#pragma once

#include <utility>  // Asio 1.74 uses std::exchange without including it.

// clang-format off
#include <boost/asio/generic/stream_protocol.hpp>
#include <boost/asio/io_context.hpp>
// clang-format on

#include <memory>

namespace asymdpop {

// A stream of bytes that is passed on unread. An operation that is under way keeps it alive.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  using Stream = boost::asio::generic::stream_protocol::socket;

  explicit Connection(Stream stream) : stream_(std::move(stream)) {}

  Stream& stream() { return stream_; }
  bool is_spliced() const { return buffer_ != nullptr; }
  void close();

  // Copies both ways until either ends, and then closes both. Each direction has one buffer, and is
  // not read again until that has been written.
  void splice(const std::shared_ptr<Connection>& other);

 private:
  void copy_to(const std::shared_ptr<Connection>& other);

  Stream stream_;
  std::unique_ptr<char[]> buffer_;
};

}  // namespace asymdpop
