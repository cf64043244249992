#include "coordinator/runtime/agent_line.h"

#include <utility>

#include "common/base/error.h"
#include "proto/hello.pb.h"

namespace asymdpop {
namespace {

void ask_to_join_again(std::uint64_t epoch, const Route& route) {
  OutgoingFrame frame;
  frame.header.set_version(kProtocolVersion);
  frame.header.set_epoch(epoch);
  frame.header.set_reset(true);
  route.send(frame);
}

}  // namespace

AgentLine::AgentLine(std::string name, const ClusterTerms& cluster, bool stays,
                     std::function<void(wire::ToCoordinator)> on_message)
    : name_(std::move(name)),
      cluster_(cluster),
      stays_(stays),
      on_message_(std::move(on_message)) {}

std::optional<std::string> AgentLine::receive(const Arrival& arrival) {
  try {
    const wire::Frame header = arrival.header();
    const auto is_current = [&] { return link_ && link_->epoch() == header.epoch(); };
    if (!is_current() && header.sequence() == 1 && !arrival.data().empty()) {
      if (std::optional<std::string> reason = greet(header, arrival)) {
        turn_away(header.epoch(), arrival.reply, *reason);
        return reason;
      }
    }
    if (is_current()) {
      silence_.end();
      if (link_->receive(header, arrival)) return std::nullopt;
      link_.reset();
    }
    ask_to_join_again(header.epoch(), arrival.reply);
    return std::nullopt;
  } catch (const ProtocolError&) {
    link_.reset();
    has_left_ = true;
    ask_to_join_again(0, arrival.reply);  // Shows an agent of another version which this is.
    throw;
  }
}

void AgentLine::send(std::string message) {
  if (link_) link_->send(std::move(message));
}

void AgentLine::beat() {
  if (link_) link_->send_heartbeat();
  silence_.beat();
}

// Opens a conversation, or returns why not.
std::optional<std::string> AgentLine::greet(const wire::Frame& header, const Arrival& arrival) {
  const std::span<const std::byte> data = arrival.data();
  wire::Hello hello;
  expect(header.head_bytes() == data.size() &&
             hello.ParseFromArray(data.data(), static_cast<int>(data.size())) &&
             hello.name().size() <= kHelloNameBytes,
         "it does not begin with a hello");
  has_other_file_ = !hello.fingerprint().empty() && hello.fingerprint() != cluster_.fingerprint();
  if (has_other_file_) {
    return fmt::format(
        "turned away {}, whose cluster file is not its own; give all parties the same one, with "
        "--cluster",
        name_);
  }
  has_other_stay_ = hello.stays() != stays_;
  if (has_other_stay_) {
    return fmt::format(
        "turned away {}, since only {} has --stay; give it to all parties, or to none", name_,
        stays_ ? "the coordinator" : "that agent");
  }
  if (hello.name() != name_.substr(0, kHelloNameBytes)) {
    return fmt::format(
        "turned away an agent that calls itself {} but has the key of {}; correct the name, the "
        "key or the roster",
        hello.name(), name_);
  }
  // Two processes would otherwise take the line from each other without end.
  if (hello.process() == replaced_process_) {
    return fmt::format("turned away {}, since a later process has joined with its key", name_);
  }
  if (hello.process() != process_) replaced_process_ = std::exchange(process_, hello.process());

  const auto on_head = [this](const std::string& head) {
    expect(awaits_hello_ || incoming_.ParseFromString(head), "it cannot be decoded");
    return std::vector<std::span<std::byte>>();
  };
  link_.emplace(Channel(header.epoch(), kMostControlBytes, {on_head, [this] { deliver(); }}));
  awaits_hello_ = true;
  has_left_ = false;
  return std::nullopt;
}

// Ends the run for that one process.
void AgentLine::turn_away(std::uint64_t epoch, const Route& route,
                          const std::string& reason) const {
  wire::ToAgent message;
  wire::Finish& refusal = *message.mutable_finish();
  refusal.set_status(has_other_file_ || has_other_stay_ ? wire::BAD_INPUT : wire::FAILED);
  refusal.set_error("the coordinator " + reason);
  if (has_other_file_) cluster_.write_to(refusal);
  Link link(Channel(epoch, 0, {}));
  link.set_route(route);
  link.send(message.SerializeAsString());
}

void AgentLine::deliver() {
  if (std::exchange(awaits_hello_, false)) return;
  if (incoming_.has_join()) {
    const std::optional<Address> address = parse_address(incoming_.join().address());
    expect(incoming_.join().address().empty() || (address && address->port != 0),
           "its address is not valid");
  }
  has_left_ = has_left_ || incoming_.has_bye();
  on_message_(std::exchange(incoming_, {}));
}

}  // namespace asymdpop
