#include "common/net/link.h"

#include <utility>

namespace asymdpop {

void Link::send(std::string head, const std::vector<Blob>& blobs) {
  channel_.queue(std::move(head), blobs);
  flush();
}

void Link::send_heartbeat() {
  if (!held_back_) held_back_ = channel_.heartbeat();
  flush();
}

void Link::greet(const Route& route) {
  const OutgoingFrame greeting = Channel(epoch(), 0, {}).heartbeat();
  if (route.send(greeting)) bytes_sent_ += greeting.header.ByteSizeLong();
}

bool Link::receive(const wire::Frame& header, const Arrival& arrival) {
  if (!has_route() || route_.socket == arrival.reply.socket) route_ = arrival.reply;
  if (!channel_.receive(header, arrival.data())) return false;
  flush();
  return true;
}

void Link::flush() {
  while (held_back_ || (held_back_ = channel_.next_frame())) {
    if (!route_.send(*held_back_)) return;
    bytes_sent_ += held_back_->header.ByteSizeLong() + held_back_->data.size;
    held_back_.reset();
  }
}

}  // namespace asymdpop
