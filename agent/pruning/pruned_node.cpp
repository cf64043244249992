#include "agent/pruning/pruned_node.h"

#include <algorithm>
#include <utility>

#include "agent/asymdpop/disclosed_functions.h"
#include "agent/pruning/fewer_tables.h"

namespace asymdpop::pruning {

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
  expect(message.body.empty(), "it has more than plain tables");
  for (const Table& table : message.tables) {
    for (const Rank variable : table.scope()) {
      expect(setup_.plan.facts.site[variable] <= setup_.position.self,
             "a table has a variable that should be eliminated");
    }
  }
  from_children_[child] = std::move(message.tables);
}

void PrunedNode::gather_if_complete(Effects& effects) {
  if (from_children_.size() < setup_.position.children.size()) return;
  has_gathered_ = true;
  // A function belongs to the bucket of its variable that is eliminated first.
  std::vector<std::vector<Table>> kept(shapes_.size());
  std::vector<Table> passing;
  std::vector<const HeldFunction*> origins;
  const auto sort_out = [&](Table table, const HeldFunction* own) {
    setup_.meters.note_table(table);
    std::size_t first = setup_.position.is_root() ? shapes_.size() - 1 : shapes_.size();
    for (const Rank variable : table.scope()) {
      const auto position = positions_.find(variable);
      if (position != positions_.end()) first = std::min(first, position->second);
    }
    if (first == shapes_.size()) {
      origins.push_back(own);
      return passing.push_back(std::move(table));
    }
    expect(shapes_[first].scope.includes(table.scope()), "a table does not fit its bucket");
    kept[first].push_back(std::move(table));
  };
  for (auto& [child, tables] : from_children_) {
    for (Table& table : tables) sort_out(std::move(table), nullptr);
  }
  from_children_.clear();
  for (const HeldFunction& function : setup_.node.functions) sort_out(function.table, &function);

  for (std::size_t position = 0; position < shapes_.size(); ++position) {
    std::vector<Table> fewer;
    for (TableSum& sum : add_covered_tables(std::move(kept[position]), UINT64_MAX, setup_)) {
      fewer.push_back(std::move(sum.table));
    }
    buckets_.emplace_back(shapes_[position], std::move(fewer), setup_);
  }
  if (!setup_.position.is_root()) return send_up(std::move(passing), origins, effects);
  top_.emplace(shapes_.back(), setup_.position.self);
  effects.finding.emplace().set_root(setup_.position.self);
}

void PrunedNode::send_up(std::vector<Table> tables, const std::vector<const HeldFunction*>& origins,
                         Effects& effects) {
  Message message{.type = kFunctions};
  for (TableSum& sum : add_covered_tables(std::move(tables), UINT64_MAX, setup_)) {
    std::vector<const HeldFunction*> own;
    for (const std::size_t term : sum.terms) {
      if (origins[term] != nullptr) own.push_back(origins[term]);
    }
    count_disclosed_terms(sum.table, own, own.size() < sum.terms.size(), setup_);
    message.tables.push_back(std::move(sum.table));
  }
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
