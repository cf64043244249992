#include "agent/runtime/coordinator_line.h"

#include <utility>

#include "agent/core/attempt.h"
#include "common/base/text.h"
#include "proto/hello.pb.h"

namespace asymdpop {

CoordinatorLine::CoordinatorLine(const AgentConfig& config, std::string name, Handlers handlers)
    : config_(config), name_(std::move(name)), handlers_(std::move(handlers)) {}

void CoordinatorLine::dial(Endpoint& endpoint) {
  const auto note_trouble = [this] {
    handlers_.on_note(*dialer_->look_up_trouble() + "; still trying to reach the coordinator");
  };
  dialer_ = endpoint.dial(
      {config_.coordinator, config_.coordinator_key},
      {.on_arrival = [this](const Arrival& arrival) { hear(arrival); },
       .on_refused = [this] { handlers_.on_lost(refusal()); },
       .look_up = {.on_found = [this] { link_->send_heartbeat(); }, .on_failure = note_trouble}});
  open("");
}

void CoordinatorLine::beat() {
  silence_.beat();
  dialer_->beat(silence_);
  link_->send_heartbeat();
  const std::optional<std::string> trouble = dialer_->look_up_trouble();
  trouble ? check_look_up(*trouble) : check_silence();
}

void CoordinatorLine::linger() {
  constexpr int kMilliseconds = 1000;
  if (!was_heard_ || silence_.has_timed_out()) return;
  dialer_->socket().handle().set(zmq::sockopt::linger, kMilliseconds);
}

void CoordinatorLine::open(const std::string& reason) {
  const auto on_head = [this](const std::string& head) {
    expect(incoming_.ParseFromString(head), "it cannot be decoded");
    return std::vector<std::span<std::byte>>();
  };
  const auto on_complete = [this] { handlers_.on_message(std::exchange(incoming_, {})); };
  link_.emplace(Channel(random_epoch(), kMostControlBytes, {on_head, on_complete}));
  link_->set_route({&dialer_->socket()});
  wire::Hello hello;
  hello.set_name(name_.substr(0, kHelloNameBytes));
  hello.set_process(process_);
  hello.set_fingerprint(config_.cluster.fingerprint());
  hello.set_stays(config_.stay.has_value());
  link_->send(hello.SerializeAsString());
  handlers_.on_opened(reason);
}

void CoordinatorLine::hear(const Arrival& arrival) {
  try {
    const wire::Frame header = arrival.header();
    if (header.epoch() != link_->epoch()) return;
    if (!std::exchange(was_heard_, true)) {
      if (config_.on_note)
        config_.on_note("reached the coordinator at " + to_string(config_.coordinator));
    } else if (silence_.has_timed_out()) {
      handlers_.on_note("the coordinator is back");
    }
    silence_.end();
    if (header.reset()) {
      open("the coordinator restarted or missed a message");
    } else if (!link_->receive(header, arrival)) {
      open("a message from the coordinator was lost");
    }
  } catch (const OtherVersion& other) {
    handlers_.on_bad_message(other.must_upgrade(kTheCoordinator, name_));
  } catch (const ProtocolError& violation) {
    handlers_.on_bad_message(bad_message(kTheCoordinator, violation));
  } catch (const Error& error) {
    handlers_.on_bad_message(error);
  }
}

void CoordinatorLine::check_look_up(const std::string& trouble) {
  if (!waits_for_ever() && silence_.is_over(config_.timeouts.join, config_.timeouts)) {
    handlers_.on_lost(
        failure("{}; check the coordinator's address, and this machine's name servers", trouble));
  } else if (silence_.has_just_timed_out()) {
    handlers_.on_note("no word from the coordinator; " + trouble);
  }
}

void CoordinatorLine::check_silence() {
  const Timeouts& timeouts = config_.timeouts;
  const std::string where = to_string(config_.coordinator);
  const double patience = was_heard_ ? timeouts.peer + timeouts.grace : timeouts.join;
  const bool is_over = silence_.is_over(patience, timeouts);
  if (is_over && !was_heard_ && has_cluster_file() && dialer_->was_hung_up_on()) {
    handlers_.on_lost(stale_file("breaks off the handshake, as it does if it has another key"));
  } else if (is_over && !waits_for_ever()) {
    handlers_.on_lost(failure(
        "{} the coordinator at {}: no word for {}; check that it runs, and its address and key",
        was_heard_ ? "lost" : "never reached", where, format_duration(patience)));
  } else if (silence_.has_just_timed_out()) {
    handlers_.on_note(fmt::format("no word from the coordinator at {}; {}", where,
                                  was_heard_ && !waits_for_ever()
                                      ? "waiting up to " + format_duration(timeouts.grace) + " more"
                                      : "if it runs, check its address and public key"));
  }
}

Error CoordinatorLine::stale_file(std::string_view sign) const {
  return bad_input(
      "{}: the coordinator at {} {}; get the present file from the organiser, and compare its "
      "fingerprint with the coordinator's",
      config_.cluster.file, to_string(config_.coordinator), sign);
}

Error CoordinatorLine::refusal() const {
  if (has_cluster_file()) return stale_file("has a file without this agent's key");
  return failure("the coordinator at {} refuses this agent's key; have it list {} with the key {}",
                 to_string(config_.coordinator), name_, config_.keys.public_key);
}

}  // namespace asymdpop
