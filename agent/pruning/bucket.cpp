#include "agent/pruning/bucket.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "agent/pruning/capped_tables.h"
#include "agent/pruning/fewer_tables.h"
#include "common/tree/search_terms.h"

namespace asymdpop::pruning {

Bucket::Bucket(const BucketShape& shape, std::vector<Table> functions, std::vector<Term> terms,
               const NodeSetup& setup)
    : shape_(shape),
      setup_(setup),
      reservation_(
          setup.workspace.budget.reserve(bytes_for_context(shape.context, setup.plan.facts))),
      as_given_(std::move(functions)),
      terms_(std::move(terms)) {
  std::vector<Table> fewer;
  for (TableSum& sum : add_covered_tables(as_given_, UINT64_MAX, setup)) {
    fewer.push_back(std::move(sum.table));
  }
  diffusion_.emplace(shape, std::move(fewer), setup);
}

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
  if (auto* smooth = std::get_if<wire::Smooth>(&message.body))
    return ask_all(smoothing_, std::move(*smooth), outbox);
  smoothing_.reset();
  if (auto* round = std::get_if<wire::Freed>(&message.body))
    return ask_all(neighbourhoods_, std::move(*round), outbox);
  if (auto* beams = std::get_if<wire::Beams>(&message.body)) {
    expect(neighbourhoods_.has_value(), "it comes before its round");
    return go_on(neighbourhoods_->begin(std::move(*beams)), outbox);
  }
  go_on(search_->begin(std::get<wire::Candidates>(std::move(message.body))), outbox);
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
  } else if (const auto* beliefs = std::get_if<wire::Beliefs>(&answer.body)) {
    smoothing_->take_answer(child, *beliefs);
    answer_if_due(*smoothing_, outbox);
  } else if (const auto* outlook = std::get_if<wire::Outlook>(&answer.body)) {
    neighbourhoods_->take_answer(child, *outlook);
    answer_if_due(*neighbourhoods_, outbox);
  } else if (auto* extended = std::get_if<wire::Extended>(&answer.body)) {
    go_on(neighbourhoods_->take(std::move(*extended)), outbox);
  } else {
    go_on(search_->take(std::get<wire::Slacks>(std::move(answer.body))), outbox);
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

template <typename Part, typename Request>
void Bucket::ask_all(std::optional<Part>& part, Request request, Outbox& outbox) {
  if (!part) part.emplace(shape_, factors_of(shape_, as_given_, terms_, setup_.plan.facts), setup_);
  std::vector<Request> for_children = part->take_request(std::move(request));
  for (std::size_t child = 0; child < for_children.size(); ++child) {
    ask(child, {std::move(for_children[child])}, outbox);
  }
  answer_if_due(*part, outbox);
}

template <typename Part>
void Bucket::answer_if_due(Part& part, Outbox& outbox) {
  if (awaited_.empty()) outbox.push_back({part.give_answer()});
}

void Bucket::ask_for_bounds(const wire::Cap& request, Outbox& outbox) {
  expect(!diffusion_ && request.cap() <= kMostCap, "it comes too early, or has too large a cap");
  search_.reset();
  if (smoothing_ && smoothing_->result()) functions_ = std::move(*smoothing_->result());
  smoothing_.reset();
  limits_ = BucketLimits(terms_, request, setup_.node.priced_limits);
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
  limits_.add_child(child, bounds);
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
  bool has_slack = below > 0 || capped.parts.size() > 1;
  for (const auto& [least, width] : limits_.in_branch) {
    bounds.add_least(least);
    bounds.add_widths(width);
    has_slack = has_slack || width > 0;
  }
  bounds.set_searched(has_slack ? below + 1 : 0);
  search_.emplace(shape_, std::move(capped.parts), searched_, limits_, setup_, dead_ends_);
  BucketMessage& answer = outbox.emplace_back(BucketMessage{std::move(bounds)});
  for (TableSum& sum : add_covered_tables(std::move(upwards), kMostCellsToAdd, setup_)) {
    answer.tables.push_back(std::move(sum.table));
  }
}

template <typename Question, typename Answer>
void Bucket::go_on(std::variant<Question, Answer> step, Outbox& outbox) {
  if (auto* question = std::get_if<Question>(&step)) {
    auto& [child, request] = *question;
    return ask(child, {std::move(request)}, outbox);
  }
  outbox.push_back({std::get<Answer>(std::move(step))});
}

void Bucket::ask(std::size_t child, BucketMessage request, Outbox& outbox) {
  awaited_[shape_.children[child].variable] = {child, request.body.index() + 1};
  outbox.push_back(std::move(request));
}

}  // namespace asymdpop::pruning
