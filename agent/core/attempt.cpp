#include "agent/core/attempt.h"

#include <algorithm>
#include <utility>

#include "common/table/table_header.h"

namespace asymdpop {

Attempt::Attempt(std::uint32_t number, LocalPlan plan, const Algorithm& algorithm,
                 Services services, bool measures_disclosure)
    : number_(number),
      plan_(std::move(plan)),
      algorithm_(algorithm),
      services_(services),
      meters_{.disclosure = Disclosure(measures_disclosure)},
      sequences_(plan_.peers.size()) {
  for (const NodePlan& node : plan_.nodes) {
    hosted_.emplace(node.rank, Hosted{node, Dfs(node)});
    results_missing_ += node.is_root ? 2 : 1;
  }
}

void Attempt::start() {
  expect(!std::exchange(has_started_, true), "it started the attempt twice");
  for (auto& [rank, hosted] : hosted_) {
    if (hosted.plan.is_root) after_dfs_step(hosted, hosted.dfs.start());
  }
  deliver_pending();
}

bool Attempt::receive(PeerIndex peer, PeerMessage envelope) {
  wire::PeerHeader& head = envelope.head;
  expect(head.attempt() == number_, "it belongs to another attempt");
  std::uint64_t& received = sequences_.at(peer).received;
  expect(head.sequence() > received, "it repeats an earlier message");
  if (head.sequence() != received + 1) return false;
  ++received;
  check(peer, envelope);
  services_.log.peer_message(Direction::received, peer, algorithm_.find_type(head.type())->name,
                             envelope, plan_);
  meters_.nclo = std::max<std::uint64_t>(meters_.nclo, head.nclo());

  Message message{head.type(), {}, std::move(envelope.tables), std::move(*head.mutable_body())};
  message.assignment.reserve(head.assigned_variables_size());
  for (int i = 0; i < head.assigned_variables_size(); ++i) {
    message.assignment[head.assigned_variables(i)] = head.assigned_values(i);
  }
  pending_.push_back({head.from(), head.to(), std::move(message), plan_.peers[peer]});
  deliver_pending();
  return true;
}

std::optional<wire::Report> Attempt::take_report() {
  if (!has_started_ || results_missing_ > 0 || std::exchange(has_reported_, true)) return {};
  wire::Report report;
  for (const auto& [rank, hosted] : hosted_) {
    wire::Decision& decision = *report.add_decisions();
    decision.set_rank(rank);
    decision.set_value(hosted.value.value());
  }
  report.set_infeasible(optimum_ == kForbidden);
  report.set_optimum(optimum_ == kForbidden ? 0 : optimum_);
  wire::Counters& counters = *report.mutable_counters() = counters_;
  counters.set_nclo(meters_.nclo);
  counters.set_cells_visited(meters_.cells_visited);
  counters.set_max_table_dims(meters_.max_table_dims);
  counters.set_max_table_cells(meters_.max_table_cells);
  counters.set_peak_table_bytes(services_.workspace.budget.peak());
  return report;
}

void Attempt::check(PeerIndex peer, const PeerMessage& envelope) const {
  const wire::PeerHeader& head = envelope.head;
  expect(plan_.variable(head.from()).peer == peer, "it speaks for another agent's variable");
  expect(hosted_.contains(head.to()), "it is for another agent's variable");
  expect(algorithm_.find_type(head.type()) != nullptr, "its type is unknown");
  expect(head.assigned_variables_size() == head.assigned_values_size(),
         "its assignment is incomplete");
  for (int i = 0; i < head.assigned_variables_size(); ++i) {
    expect(head.assigned_values(i) < plan_.domain_size(head.assigned_variables(i)),
           "it assigns a value outside a domain");
  }
  for (const Table& table : envelope.tables) {
    for (const Dimension& dimension : table.dimensions) {
      const std::uint64_t domain_size = plan_.domain_size(dimension.variable);
      const bool is_whole = dimension.size == domain_size && dimension.first == 0;
      const bool is_slice = plan_.facts.is_cut(dimension.variable) && dimension.size == 1 &&
                            dimension.first < domain_size;
      expect(is_whole || is_slice, "a table does not match a variable's domain");
    }
  }
}

// A message can wait for its node, so a fault may show during another party's message.
void Attempt::on_behalf_of(std::string_view party, const std::function<void()>& step) {
  const std::string_view outer = std::exchange(origin_, party);
  try {
    step();
  } catch (const ProtocolError& violation) {
    throw bad_message(party, violation);
  }
  origin_ = outer;
}

void Attempt::deliver_pending() {
  while (!pending_.empty()) {
    if (services_.workspace.cancelled) throw Cancelled();
    Delivery next = std::move(pending_.front());
    pending_.pop_front();
    on_behalf_of(next.origin, [this, &next] { deliver(std::move(next)); });
  }
}

void Attempt::deliver(Delivery delivery) {
  Hosted& hosted = hosted_.at(delivery.to);
  if (delivery.message.type == kDfsToken.number) {
    const auto token = body_of<wire::Dfs>(delivery.message);
    after_dfs_step(hosted, hosted.dfs.receive(delivery.from, token.visited()));
  } else if (hosted.node == nullptr || !hosted.node->is_ready_for(delivery.message) ||
             std::ranges::count(hosted.early, delivery.from, &Delivery::from) > 0) {
    keep_for_later(hosted, std::move(delivery));
  } else {
    let_node_act(hosted, std::move(delivery));
  }
}

void Attempt::keep_for_later(Hosted& hosted, Delivery delivery) {
  const auto has_tables_of_same_node = [&](const Delivery& other) {
    return other.from == delivery.from && !other.message.tables.empty();
  };
  constexpr int kMostEarlyWithTables = 2;  // They are functions handed down, and a UTIL.
  expect(std::ranges::count_if(hosted.early, has_tables_of_same_node) < kMostEarlyWithTables,
         "it sends tables before their time");
  hosted.early.push_back(std::move(delivery));
}

void Attempt::after_dfs_step(Hosted& hosted, const std::optional<Dfs::Token>& token) {
  if (token) {
    wire::Dfs body;
    body.set_visited(token->visited);
    send(hosted.plan.rank, token->to, message_with(kDfsToken.number, body));
  }
  if (!hosted.dfs.is_done()) return;
  services_.log.position(hosted.dfs.position(), plan_);
  // Until a node gets a message, all that it works on is from the seed.
  on_behalf_of(kTheCoordinator, [this, &hosted] {
    hosted.node = algorithm_.make_node(
        {hosted.dfs.position(), hosted.plan, plan_, services_.workspace, meters_, services_.keys});
    let_node_act(hosted, std::nullopt);
  });
}

void Attempt::let_node_act(Hosted& hosted, std::optional<Delivery> delivery) {
  const Rank rank = hosted.plan.rank;
  const std::uint64_t cells_before = meters_.cells_visited;
  Effects effects;
  services_.log.begin_work();
  if (delivery) {
    hosted.node->receive(delivery->from, std::move(delivery->message), effects);
  } else {
    hosted.node->start(effects);
  }
  services_.log.end_work(rank, meters_.cells_visited - cells_before, plan_);
  services_.log.opened(rank, effects.opened, plan_);

  for (auto& [to, message] : effects.messages) {
    if (message.type == kDfsToken.number || algorithm_.find_type(message.type) == nullptr) {
      throw failure(
          "the algorithm {} sends a message of type {}; add that to its message_types, "
          "with a number above 0",
          algorithm_.traits.name, message.type);
    }
    send(rank, to, std::move(message));
  }
  if (effects.value) {
    expect(!hosted.value, "it makes a node choose its value twice");
    hosted.value = effects.value;
    --results_missing_;
  }
  if (effects.optimum) {
    optimum_ = add_costs(optimum_, *effects.optimum);
    --results_missing_;
  }
  std::move(hosted.early.rbegin(), hosted.early.rend(), std::front_inserter(pending_));
  hosted.early.clear();
}

void Attempt::send(Rank from, Rank to, Message message) {
  if (hosted_.contains(to)) {
    pending_.push_back({from, to, std::move(message), origin_});
    return;
  }
  const std::optional<PeerIndex> peer = plan_.variable(to).peer;
  expect(peer.has_value(), "it calls for a message to an agent that is no peer");
  PeerMessage envelope{.tables = std::move(message.tables)};
  wire::PeerHeader& head = envelope.head;
  head.set_attempt(number_);
  head.set_sequence(++sequences_[*peer].sent);
  head.set_from(from);
  head.set_to(to);
  head.set_type(message.type);
  head.set_nclo(meters_.nclo);
  for (const auto& [variable, value] : message.assignment) {
    head.add_assigned_variables(variable);
    head.add_assigned_values(value);
  }
  for (const Table& table : envelope.tables) describe_table(table, *head.add_tables());
  head.set_body(std::move(message.body));

  if (message.type == kDfsToken.number) {
    counters_.set_dfs_messages(counters_.dfs_messages() + 1);
    counters_.set_dfs_bytes(counters_.dfs_bytes() + envelope.byte_count());
  } else {
    counters_.set_messages(counters_.messages() + 1);
    counters_.set_bytes(counters_.bytes() + envelope.byte_count());
  }
  services_.log.peer_message(Direction::sent, *peer, algorithm_.find_type(message.type)->name,
                             envelope, plan_);
  services_.port.send(*peer, std::move(envelope));
}

}  // namespace asymdpop
