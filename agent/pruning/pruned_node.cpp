#include "agent/pruning/pruned_node.h"

#include <algorithm>
#include <utility>

#include "agent/asymdpop/disclosed_functions.h"
#include "agent/pruning/fewer_tables.h"

namespace asymdpop::pruning {
namespace {

Term term_of(const HeldFunction& function) {
  const Table& weights = function.table;
  for (std::uint64_t cell = 0; cell < weights.cell_count(); ++cell) {
    expect(weights.cost(cell) != kForbidden, "a term is infinite");
  }
  return {function.limit.value(), weights};
}

}  // namespace

PrunedNode::PrunedNode(const NodeSetup& setup) : setup_(setup), shapes_(read_buckets(setup)) {
  for (const BucketShape& shape : shapes_) {
    expect(positions_.emplace(shape.variable, positions_.size()).second, "it has a bucket twice");
    for (const BucketShape::Child& child : shape.children) {
      expect(parents_.emplace(child.variable, shape.variable).second, "a bucket has two parents");
    }
  }
}

void PrunedNode::receive(Rank from, Message message, Effects& effects) {
  expect(message.assignment.empty() && std::ranges::none_of(message.tables, &Table::padded),
         "it has more than plain tables");
  if (message.type == kFunctions) {
    receive_functions(from, std::move(message));
    return gather_if_complete(effects);
  }
  Outbox outbox;
  const BucketMessage& received = outbox.emplace_back(decode(std::move(message)));
  const std::vector<Rank>& sites = setup_.plan.facts.site;
  if (received.is_request()) {
    const auto position = positions_.find(received.bucket());
    expect(has_gathered_ && position != positions_.end(), "it is for a bucket that is not here");
    const BucketShape& shape = shapes_[position->second];
    expect(!shape.is_top() && sites[shape.context.back()] == from, "it is not from the parent");
    buckets_[position->second].check(received);
  } else {
    expect(
        has_gathered_ && parents_.contains(received.bucket()) && sites[received.bucket()] == from,
        "it is not from a child");
  }
  deliver(std::move(outbox), effects);
}

void PrunedNode::take_task(const wire::Task& task, Effects& effects) {
  expect(top_.has_value(), "it gives a task to a node that is not ready for one");
  Outbox outbox;
  top_->take_task(task, outbox);
  deliver(std::move(outbox), effects);
}

void PrunedNode::add_dead_ends(wire::Report& report) const {
  for (std::size_t position = 0; position < buckets_.size(); ++position) {
    wire::DeadEnds& dead_ends = *report.add_dead_ends();
    dead_ends.set_variable(shapes_[position].variable);
    dead_ends.set_count(buckets_[position].dead_ends());
  }
}

void PrunedNode::receive_functions(Rank child, Message message) {
  expect(!has_gathered_ && std::ranges::binary_search(setup_.position.children, child) &&
             !from_children_.contains(child),
         "it comes out of turn, or not from a child");
  const auto numbers = body_of<wire::TermNumbers>(message).limits();
  expect(message.body.empty() || std::cmp_equal(numbers.size(), message.tables.size()),
         "it has more than plain tables");
  std::vector<HeldFunction>& functions = from_children_[child];
  for (Table& table : message.tables) {
    for (const Rank variable : table.scope()) {
      expect(setup_.plan.facts.site[variable] <= setup_.position.self,
             "a table has a variable that should be eliminated");
    }
    const std::uint32_t number = numbers.empty() ? 0 : numbers[static_cast<int>(functions.size())];
    expect(number <= setup_.node.priced_limits.size(), "a term is of no limit");
    functions.push_back({.table = std::move(table)});
    if (number > 0) functions.back().limit = number - 1;
  }
}

void PrunedNode::gather_if_complete(Effects& effects) {
  if (from_children_.size() < setup_.position.children.size()) return;
  has_gathered_ = true;
  // A function belongs to the bucket of its variable that is eliminated first.
  // The last of each list is for those that pass.
  std::vector<std::vector<Table>> kept(shapes_.size() + 1);
  std::vector<std::vector<Term>> terms(shapes_.size() + 1);
  std::vector<const HeldFunction*> origins;
  const auto sort_out = [&](const HeldFunction& function, bool is_own) {
    const Table& table = function.table;
    setup_.meters.note_table(table);
    std::size_t first = setup_.position.is_root() ? shapes_.size() - 1 : shapes_.size();
    for (const Rank variable : table.scope()) {
      const auto position = positions_.find(variable);
      if (position != positions_.end()) first = std::min(first, position->second);
    }
    const bool passes = first == shapes_.size();
    expect(passes || shapes_[first].scope.includes(table.scope()),
           "a table does not fit its bucket");
    if (function.limit) return terms[first].push_back(term_of(function));
    if (passes) origins.push_back(is_own ? &function : nullptr);
    kept[first].push_back(table);
  };
  for (const auto& [child, functions] : from_children_) {
    for (const HeldFunction& function : functions) sort_out(function, false);
  }
  from_children_.clear();
  for (const HeldFunction& function : setup_.node.functions) sort_out(function, true);

  for (std::size_t position = 0; position < shapes_.size(); ++position) {
    buckets_.emplace_back(shapes_[position], std::move(kept[position]), std::move(terms[position]),
                          setup_);
  }
  if (!setup_.position.is_root())
    return send_up(std::move(kept.back()), origins, std::move(terms.back()), effects);
  top_.emplace(shapes_.back(), setup_.position.self, setup_.node.priced_limits);
  effects.finding.emplace().set_root(setup_.position.self);
}

void PrunedNode::send_up(std::vector<Table> tables, const std::vector<const HeldFunction*>& origins,
                         std::vector<Term> terms, Effects& effects) {
  Message message{.type = kFunctions};
  for (TableSum& sum : add_covered_tables(std::move(tables), UINT64_MAX, setup_)) {
    std::vector<const HeldFunction*> own;
    for (const std::size_t term : sum.terms) {
      if (origins[term] != nullptr) own.push_back(origins[term]);
    }
    count_disclosed_terms(sum.table, own, own.size() < sum.terms.size(), setup_);
    message.tables.push_back(std::move(sum.table));
  }
  wire::TermNumbers numbers;
  for (Term& term : terms) {
    numbers.mutable_limits()->Resize(static_cast<int>(message.tables.size()), 0);
    numbers.add_limits(term.limit + 1);
    message.tables.push_back(std::move(term.weights));
  }
  message.body = numbers.SerializeAsString();
  effects.send(setup_.position.parent, std::move(message));
}

void PrunedNode::deliver(Outbox outbox, Effects& effects) {
  while (!outbox.empty()) {
    if (setup_.workspace.cancelled) throw Cancelled();
    BucketMessage message = std::move(outbox.front());
    outbox.pop_front();
    Rank receiver = message.bucket();
    if (!message.is_request()) {
      if (top_ && receiver == shapes_.back().variable) {
        top_->take_answer(std::move(message), outbox, effects);
        continue;
      }
      const auto parent = parents_.find(receiver);
      receiver = parent != parents_.end() ? parent->second
                                          : shapes_[positions_.at(receiver)].context.back();
    }
    if (const auto position = positions_.find(receiver); position != positions_.end()) {
      buckets_[position->second].take(std::move(message), outbox);
    } else {
      const Rank site = setup_.plan.facts.site[receiver];
      expect(site != setup_.position.self, "it calls for a bucket that is missing");
      effects.send(site, encode(std::move(message)));
    }
  }
}

}  // namespace asymdpop::pruning
