#include "common/net/connection.h"

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>

namespace asymdpop {
namespace {

constexpr std::size_t kSpliceBytes = 256 << 10;

}  // namespace

void Connection::close() {
  boost::system::error_code ignored;
  stream_.close(ignored);
}

void Connection::splice(const std::shared_ptr<Connection>& other) {
  for (const auto& [from, to] :
       {std::pair(this, other), std::pair(other.get(), shared_from_this())}) {
    boost::system::error_code ignored;  // A local socket has no such option.
    from->stream_.set_option(boost::asio::ip::tcp::no_delay(true), ignored);
    from->buffer_ = std::make_unique_for_overwrite<char[]>(kSpliceBytes);
    from->copy_to(to);
  }
}

void Connection::copy_to(const std::shared_ptr<Connection>& other) {
  using Failure = const boost::system::error_code&;
  const auto read_on = [self = shared_from_this(), other](Failure failure, std::size_t) {
    if (!failure) return self->copy_to(other);
    self->close();
    other->close();
  };
  stream_.async_read_some(boost::asio::buffer(buffer_.get(), kSpliceBytes),
                          [this, other, read_on](Failure failure, std::size_t count) {
                            if (failure) return read_on(failure, 0);
                            async_write(other->stream_, boost::asio::buffer(buffer_.get(), count),
                                        read_on);
                          });
}

}  // namespace asymdpop
