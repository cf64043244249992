#include "agent/core/attempt.h"

#include <utility>

namespace asymdpop {

Attempt::Attempt(const AttemptSetup& setup, LocalPlan plan)
    : setup_(setup),
      plan_(std::move(plan)),
      meters_{.disclosure = Disclosure(setup.measures_disclosure)},
      sequences_(plan_.peers.size()) {}

void Attempt::start() {
  expect(!std::exchange(has_started_, true), "it started the attempt twice");
  begin();
}

bool Attempt::receive(PeerIndex peer, PeerMessage message) {
  const wire::PeerHeader& head = message.head;
  expect(head.attempt() == setup_.number, "it belongs to another attempt");
  std::uint64_t& received = sequences_.at(peer).received;
  expect(head.sequence() > received, "it repeats an earlier message");
  if (head.sequence() != received + 1) return false;
  ++received;
  const MessageType* type = setup_.algorithm.find_type(head.type());
  expect(type != nullptr, "its type is unknown");
  check(peer, message);
  setup_.log.peer_message(Direction::received, peer, type->name, message, plan_);
  take(peer, std::move(message));
  return true;
}

void Attempt::take_task(const wire::Task& /*task*/) {
  throw ProtocolError("it gives a task in a run that is not pruned");
}

std::optional<wire::Report> Attempt::take_report() {
  if (!has_started_ || has_reported_) return std::nullopt;
  std::optional<wire::Report> report = make_report();
  if (!report) return std::nullopt;
  has_reported_ = true;
  wire::Counters& counters = *report->mutable_counters();
  counters.MergeFrom(traffic_);
  counters.set_nclo(meters_.nclo);
  counters.set_cells_visited(meters_.cells_visited);
  counters.set_max_table_dims(meters_.max_table_dims);
  counters.set_max_table_cells(meters_.max_table_cells);
  counters.set_peak_table_bytes(setup_.workspace.budget.peak());
  return report;
}

void Attempt::reset_counters() {
  meters_ = {.disclosure = Disclosure(setup_.measures_disclosure)};
  traffic_.Clear();
}

void Attempt::post(PeerIndex peer, PeerMessage message) {
  wire::PeerHeader& head = message.head;
  head.set_attempt(setup_.number);
  head.set_round(setup_.round);
  head.set_sequence(++sequences_[peer].sent);
  if (head.type() == kDfsToken.number) {
    traffic_.set_dfs_messages(traffic_.dfs_messages() + 1);
    traffic_.set_dfs_bytes(traffic_.dfs_bytes() + message.byte_count());
  } else {
    traffic_.set_messages(traffic_.messages() + 1);
    traffic_.set_bytes(traffic_.bytes() + message.byte_count());
  }
  setup_.log.peer_message(Direction::sent, peer, setup_.algorithm.find_type(head.type())->name,
                          message, plan_);
  setup_.port.send(peer, std::move(message));
}

}  // namespace asymdpop
