#include "agent/pruning/bucket.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "agent/pruning/capped_tables.h"
#include "agent/pruning/fewer_tables.h"
#include "common/tree/search_terms.h"

namespace asymdpop::pruning {

Bucket::Bucket(const BucketShape& shape, std::vector<Table> functions, const NodeSetup& setup)
    : shape_(shape),
      setup_(setup),
      reservation_(
          setup.workspace.budget.reserve(bytes_for_context(shape.context, setup.plan.facts))),
      diffusion_(std::in_place, shape, std::move(functions), setup) {}

void Bucket::check(const BucketMessage& request) const {
  if (const auto* candidates = std::get_if<wire::Candidates>(&request.body)) {
    expect(search_.has_value(), "it comes before the tables");
    search_->check(*candidates);
  }
}

void Bucket::take(BucketMessage message, Outbox& outbox) {
  if (!message.is_request()) return take_answer(std::move(message), outbox);
  expect(awaited_.empty(), "it comes before the last one is answered");
  if (const auto* shares = std::get_if<wire::Spread>(&message.body)) return spread(*shares, outbox);
  if (const auto* cap = std::get_if<wire::Cap>(&message.body)) return ask_for_bounds(*cap, outbox);
  expect(search_.has_value(), "it comes before the tables");
  go_on_searching(search_->begin(std::get<wire::Candidates>(std::move(message.body))), outbox);
}

void Bucket::take_answer(BucketMessage answer, Outbox& outbox) {
  const auto awaited = awaited_.extract(answer.bucket());
  expect(awaited && awaited.mapped().second == answer.body.index(), "it answers no request");
  const std::size_t child = awaited.mapped().first;
  if (const auto* minima = std::get_if<wire::Minima>(&answer.body)) {
    diffusion_->take_minima(child, *minima);
    if (awaited_.empty()) outbox.push_back({diffusion_->give_minima()});
  } else if (const auto* bounds = std::get_if<wire::Bounds>(&answer.body)) {
    take_bounds(child, *bounds, std::move(answer.tables));
    if (awaited_.empty()) send_bounds(outbox);
  } else {
    go_on_searching(search_->take(std::get<wire::Slacks>(std::move(answer.body))), outbox);
  }
}

void Bucket::spread(const wire::Spread& request, Outbox& outbox) {
  expect(diffusion_.has_value(), "it comes after the last of its kind");
  std::vector<wire::Spread> for_children = diffusion_->spread(request);
  if (request.is_last()) {
    for (wire::Spread& last : for_children) outbox.push_back({std::move(last)});
    functions_ = std::move(*diffusion_).finish();
    return diffusion_.reset();
  }
  for (std::size_t child = 0; child < for_children.size(); ++child) {
    ask(child, {std::move(for_children[child])}, outbox);
  }
  if (awaited_.empty()) outbox.push_back({diffusion_->give_minima()});
}

void Bucket::ask_for_bounds(const wire::Cap& request, Outbox& outbox) {
  expect(!diffusion_ && request.cap() <= kMostCap, "it comes too early, or has too large a cap");
  search_.reset();
  cap_ = request.cap();
  constant_ = 0;
  from_children_.assign(shape_.children.size(), {});
  searched_.assign(shape_.children.size(), 0);
  for (std::size_t child = 0; child < shape_.children.size(); ++child) {
    wire::Cap passed = request;
    passed.set_bucket(shape_.children[child].variable);
    ask(child, {std::move(passed)}, outbox);
  }
  if (awaited_.empty()) send_bounds(outbox);
}

void Bucket::take_bounds(std::size_t child, const wire::Bounds& bounds, std::vector<Table> tables) {
  for (const Table& table : tables) {
    expect(shape_.scope.includes(table.scope()) && table.cell_count() <= kMostCap,
           "a table does not fit its bucket");
  }
  expect(bounds.searched() <= shape_.children[child].size && bounds.cell_bytes() <= sizeof(Cost),
         "it counts more buckets than it has, or wider cells than there are");
  constant_ = add_costs(constant_, bounds.constant());
  cell_bytes_ = std::max(cell_bytes_, bounds.cell_bytes());
  searched_[child] = bounds.searched();
  from_children_[child] = std::move(tables);
}

void Bucket::send_bounds(Outbox& outbox) {
  // A sum of tables is quicker to send and to look up, but takes a pass over the larger one.
  constexpr std::uint64_t kMostCellsToAdd = 4096;
  std::vector<Table> inputs = functions_;
  std::vector<Table> upwards;
  for (std::vector<Table>& tables : from_children_) {
    for (Table& table : tables) {
      (table.scope().contains(shape_.variable) ? inputs : upwards).push_back(std::move(table));
    }
  }
  from_children_.clear();
  CappedTables capped = minimise_in_parts(std::move(inputs), shape_, cap_, setup_);
  for (Table& result : capped.results) {
    cell_bytes_ = std::max(cell_bytes_, result.cell_bytes);
    if (result.dimensions.empty()) {
      constant_ = add_costs(constant_, result.cost(0));
    } else {
      upwards.push_back(std::move(result));
    }
  }

  const std::uint32_t below = std::accumulate(searched_.begin(), searched_.end(), 0U);
  wire::Bounds bounds;
  bounds.set_bucket(shape_.variable);
  bounds.set_constant(constant_);
  bounds.set_cell_bytes(cell_bytes_);
  bounds.set_searched(below > 0 || capped.parts.size() > 1 ? below + 1 : 0);
  search_.emplace(shape_, std::move(capped.parts), searched_, setup_, dead_ends_);
  BucketMessage& answer = outbox.emplace_back(BucketMessage{std::move(bounds)});
  for (TableSum& sum : add_covered_tables(std::move(upwards), kMostCellsToAdd, setup_)) {
    answer.tables.push_back(std::move(sum.table));
  }
}

void Bucket::go_on_searching(SlackSearch::Step step, Outbox& outbox) {
  if (auto* question = std::get_if<SlackSearch::Question>(&step)) {
    return ask(question->child, {std::move(question->candidates)}, outbox);
  }
  outbox.push_back({std::get<wire::Slacks>(std::move(step))});
}

void Bucket::ask(std::size_t child, BucketMessage request, Outbox& outbox) {
  awaited_[shape_.children[child].variable] = {child, request.body.index() + 1};
  outbox.push_back(std::move(request));
}

}  // namespace asymdpop::pruning
