#include "agent/core/tree_attempt.h"

#include <algorithm>
#include <utility>

#include "agent/core/copy_digests.h"
#include "common/table/table_header.h"

namespace asymdpop {

TreeAttempt::TreeAttempt(const AttemptSetup& setup, LocalPlan plan)
    : Attempt(setup, std::move(plan)) {
  for (const NodePlan& node : plan_.nodes) {
    hosted_.emplace(node.rank, Hosted{node, Dfs(node)});
    forget_results(node.rank);
  }
}

wire::Ready TreeAttempt::ready() {
  return digest_copies(plan_.seed, setup_.share.problem, setup_.keys);
}

Node* TreeAttempt::find_node(Rank rank) const {
  const auto found = hosted_.find(rank);
  return found == hosted_.end() ? nullptr : found->second.node.get();
}

void TreeAttempt::prompt(Rank rank, const Step& step) {
  let_node_act(hosted_.at(rank), step);
  deliver_pending();
}

void TreeAttempt::take_results(Rank rank, const Effects& effects) {
  Hosted& hosted = hosted_.at(rank);
  if (effects.value) {
    expect(!hosted.value, "it makes a node choose its value twice");
    hosted.value = effects.value;
    --results_missing_;
  }
  if (effects.optimum) {
    hosted.optimum = *effects.optimum;
    --results_missing_;
  }
}

void TreeAttempt::forget_results(Rank rank) {
  Hosted& hosted = hosted_.at(rank);
  hosted.value.reset();
  results_missing_ += hosted.plan.is_root ? 2 : 1;
}

void TreeAttempt::begin() {
  for (auto& [rank, hosted] : hosted_) {
    if (hosted.plan.is_root) after_dfs_step(hosted, hosted.dfs.start());
  }
  deliver_pending();
}

void TreeAttempt::take(PeerIndex peer, PeerMessage envelope) {
  wire::PeerHeader& head = envelope.head;
  meters_.nclo = std::max<std::uint64_t>(meters_.nclo, head.nclo());
  Message message{head.type(), {}, std::move(envelope.tables), std::move(*head.mutable_body())};
  message.assignment.reserve(head.assigned_variables_size());
  for (int i = 0; i < head.assigned_variables_size(); ++i) {
    message.assignment[head.assigned_variables(i)] = head.assigned_values(i);
  }
  pending_.push_back({head.from(), head.to(), std::move(message), plan_.peers[peer]});
  deliver_pending();
}

std::optional<wire::Report> TreeAttempt::make_report() const {
  if (results_missing_ > 0) return std::nullopt;
  wire::Report report;
  Cost optimum = 0;
  for (const auto& [rank, hosted] : hosted_) {
    optimum = add_costs(optimum, hosted.optimum);
    wire::Decision& decision = *report.add_decisions();
    decision.set_rank(rank);
    decision.set_value(hosted.value.value());
  }
  report.set_infeasible(optimum == kForbidden);
  report.set_optimum(optimum == kForbidden ? 0 : optimum);
  return report;
}

void TreeAttempt::check(PeerIndex peer, const PeerMessage& message) const {
  const wire::PeerHeader& head = message.head;
  expect(plan_.variable(head.from()).peer == peer, "it speaks for another agent's variable");
  expect(hosted_.contains(head.to()), "it is for another agent's variable");
  expect(head.assigned_variables_size() == head.assigned_values_size(),
         "its assignment is incomplete");
  for (int i = 0; i < head.assigned_variables_size(); ++i) {
    expect(head.assigned_values(i) < plan_.domain_size(head.assigned_variables(i)),
           "it assigns a value outside a domain");
  }
  for (const Table& table : message.tables) {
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
void TreeAttempt::on_behalf_of(std::string_view party, const std::function<void()>& step) {
  const std::string_view outer = std::exchange(origin_, party);
  try {
    step();
  } catch (const ProtocolError& violation) {
    throw bad_message(party, violation);
  }
  origin_ = outer;
}

void TreeAttempt::deliver_pending() {
  while (!pending_.empty()) {
    if (setup_.workspace.cancelled) throw Cancelled();
    Delivery next = std::move(pending_.front());
    pending_.pop_front();
    on_behalf_of(next.origin, [this, &next] { deliver(std::move(next)); });
  }
}

void TreeAttempt::deliver(Delivery delivery) {
  Hosted& hosted = hosted_.at(delivery.to);
  if (delivery.message.type == kDfsToken.number) {
    const auto token = body_of<wire::Dfs>(delivery.message);
    after_dfs_step(hosted, hosted.dfs.receive(delivery.from, token.visited()));
  } else if (hosted.node == nullptr || !hosted.node->is_ready_for(delivery.message) ||
             std::ranges::count(hosted.early, delivery.from, &Delivery::from) > 0) {
    keep_for_later(hosted, std::move(delivery));
  } else {
    let_node_act(hosted, [&delivery](Node& node, Effects& effects) {
      node.receive(delivery.from, std::move(delivery.message), effects);
    });
  }
}

void TreeAttempt::keep_for_later(Hosted& hosted, Delivery delivery) {
  const auto has_tables_of_same_node = [&](const Delivery& other) {
    return other.from == delivery.from && !other.message.tables.empty();
  };
  constexpr int kMostEarlyWithTables = 2;  // They are functions handed down, and a UTIL.
  expect(std::ranges::count_if(hosted.early, has_tables_of_same_node) < kMostEarlyWithTables,
         "it sends tables before their time");
  hosted.early.push_back(std::move(delivery));
}

void TreeAttempt::after_dfs_step(Hosted& hosted, const std::optional<Dfs::Token>& token) {
  if (token) {
    wire::Dfs body;
    body.set_visited(token->visited);
    send(hosted.plan.rank, token->to, message_with(kDfsToken.number, body));
  }
  if (!hosted.dfs.is_done()) return;
  setup_.log.position(hosted.dfs.position(), plan_);
  // Until a node gets a message, all that it works on is from the seed.
  on_behalf_of(kTheCoordinator, [this, &hosted] {
    hosted.node = setup_.algorithm.make_node(
        {hosted.dfs.position(), hosted.plan, plan_, setup_.workspace, meters_, setup_.keys});
    let_node_act(hosted, &Node::start);
  });
}

void TreeAttempt::let_node_act(Hosted& hosted, const Step& step) {
  const Rank rank = hosted.plan.rank;
  const std::uint64_t cells_before = meters_.cells_visited;
  Effects effects;
  setup_.log.begin_work();
  step(*hosted.node, effects);
  setup_.log.end_work(rank, meters_.cells_visited - cells_before, plan_);
  setup_.log.opened(rank, effects.opened, plan_);

  for (auto& [to, message] : effects.messages) {
    if (message.type == kDfsToken.number || setup_.algorithm.find_type(message.type) == nullptr) {
      throw failure(
          "the algorithm {} sends a message of type {}; add that to its message_types, "
          "with a number above 0",
          setup_.algorithm.traits.name, message.type);
    }
    send(rank, to, std::move(message));
  }
  take_results(rank, effects);
  if (effects.finding) findings_.push_back(std::move(*effects.finding));
  std::move(hosted.early.rbegin(), hosted.early.rend(), std::front_inserter(pending_));
  hosted.early.clear();
}

void TreeAttempt::send(Rank from, Rank to, Message message) {
  if (hosted_.contains(to)) {
    pending_.push_back({from, to, std::move(message), origin_});
    return;
  }
  const std::optional<PeerIndex> peer = plan_.variable(to).peer;
  expect(peer.has_value(), "it calls for a message to an agent that is no peer");
  PeerMessage envelope{.tables = std::move(message.tables)};
  wire::PeerHeader& head = envelope.head;
  head.set_from(from);
  head.set_to(to);
  head.set_type(message.type);
  for (const auto& [variable, value] : message.assignment) {
    head.add_assigned_variables(variable);
    head.add_assigned_values(value);
  }
  for (const Table& table : envelope.tables) describe_table(table, *head.add_tables());
  head.set_body(std::move(message.body));
  head.set_nclo(meters_.nclo);
  post(*peer, std::move(envelope));
}

}  // namespace asymdpop
