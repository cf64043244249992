#include "agent/pruning/search/slack_search.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/tree/search_terms.h"

namespace asymdpop::pruning {
namespace {

constexpr std::uint32_t kNoEntry = UINT32_MAX;

std::uint64_t bytes_of(const wire::Candidates& candidates) {
  return std::uint64_t{4} * (candidates.words_size() + candidates.groups_size()) +
         std::uint64_t{8} * (candidates.spent_size() + candidates.limits_size());
}

std::span<const std::uint32_t> values_of(const wire::Slacks& answer, std::size_t entry,
                                         std::size_t count) {
  return {answer.values().data() + entry * count, count};
}

}  // namespace

SlackSearch::SlackSearch(const BucketShape& shape, std::vector<std::vector<Table>> parts,
                         std::vector<std::uint32_t> searched, const BucketLimits& limits,
                         const NodeSetup& setup, std::uint64_t& dead_ends)
    : shape_(shape),
      setup_(setup),
      searched_(std::move(searched)),
      dead_ends_(dead_ends),
      layout_(shape.context, setup.plan.facts),
      tables_(std::move(parts), shape, layout_, setup),
      sums_(limits, shape.variable, layout_) {
  std::vector<Rank> variables = shape.context;
  variables.push_back(shape.variable);
  const RowLayout extended(std::move(variables), setup.plan.facts);
  for (std::size_t child = 0; child < shape.children.size(); ++child) {
    branches_.emplace_back(shape, child, extended, layout_.words(), sums_, setup);
  }
}

void SlackSearch::check(const wire::Candidates& batch) const {
  check_candidates(batch, layout_, sums_.words(), setup_.plan.facts);
}

SlackSearch::Step SlackSearch::begin(wire::Candidates batch) {
  if (std::exchange(sweep_, batch.sweep().number()) != batch.sweep().number()) chunk_rows_ = 0;
  Visit& visit = visit_.emplace(Visit{.batch = std::move(batch)});
  visit.found.set_bucket(shape_.variable);
  visit.found.set_least_skipped(kNoLimit);
  choose_participants();
  constexpr std::uint64_t kMostValues = 1 << 28;
  const std::uint64_t values = visit.batch.limits_size() * visit.values;
  expect(values <= kMostValues, "its answer would be too long");
  // With one group, each bucket has the values only for a moment.
  if (visit.batch.limits_size() > 1) {
    visit.answer_reservation = setup_.workspace.budget.reserve(values * sizeof(std::uint32_t));
  }
  expand();
  return go_on();
}

SlackSearch::Step SlackSearch::take(wire::Slacks answer) {
  Visit& visit = *visit_;
  Participant& participant = visit.participants[visit.turn++];
  const std::size_t entries = answer.rows_size();
  expect(std::cmp_equal(answer.totals_size(), entries) &&
             std::cmp_equal(answer.values_size(), entries * participant.values),
         "its lists do not have the same entries");
  for (int entry = 0; entry < answer.rows_size(); ++entry) {
    expect(answer.rows(entry) < visit.asked_spent.size() && answer.totals(entry) < kNoLimit &&
               answer.totals(entry) >= visit.asked_spent[answer.rows(entry)],
           "it answers for an unknown candidate, or with an impossible slack");
  }
  add_work(answer.work());
  visit.found.set_least_skipped(std::min(visit.found.least_skipped(), answer.least_skipped()));
  if (visit.turn < visit.participants.size()) {
    participant.answer = std::move(answer);
    add_slacks_of(participant);
    return go_on();
  }
  for (int entry = 0; entry < answer.rows_size(); ++entry) {
    record(visit.links[answer.rows(entry)], answer.totals(entry),
           values_of(answer, entry, participant.values));
  }
  visit.chunk.clear();
  return go_on();
}

// A branch with no split bucket and no limit has no slack, whatever the values above it.
void SlackSearch::choose_participants() {
  Visit& visit = *visit_;
  const std::size_t given = visit.batch.given_size();
  const bool gives_all = given == shape_.size;
  std::size_t next_given = 1;
  for (std::size_t child = 0; child < shape_.children.size(); ++child) {
    const std::size_t size = shape_.children[child].size;
    const std::size_t values = visit.batch.completes() ? size : searched_[child];
    if (values == 0) continue;
    const std::size_t its_given = given == 0 ? 0 : (gives_all ? size : searched_[child]);
    visit.participants.push_back({child, values, next_given, its_given});
    visit.values += values;
    next_given += its_given;
  }
  expect(given == 0 || given == next_given, "it gives too many values, or too few");
}

void SlackSearch::expand() {
  Visit& visit = *visit_;
  const MemoryBudget& budget = setup_.workspace.budget;
  const std::uint64_t rows = visit.batch.groups_size();
  visit.reservation =
      budget.reserve(bytes_of(visit.batch) + rows * shape_.values * kBytesPerSurvivor);
  visit.survivors = tables_.expand(visit.batch, dead_ends_);
  if (!visit.batch.given().empty()) {
    const auto differs = [&](const Survivor& survivor) {
      return survivor.value != visit.batch.given(0);
    };
    visit.survivors.erase(std::remove_if(visit.survivors.begin(), visit.survivors.end(), differs),
                          visit.survivors.end());
  }
  add_work(visit.survivors.size() * sums_.words() * kWorkPerSurvivor / 2);
  sums_.charge(visit.batch, visit.survivors);
  // In the order of their rows, survivors look up cells that are close together.
  const bool is_one_chunk = visit.survivors.size() <= visit.batch.sweep().first_rows();
  if (!visit.participants.empty() &&
      (!is_one_chunk || branches_[visit.participants.back().child].merges_many())) {
    sort_by_promise(visit.survivors, random_);
  } else if (visit.survivors.size() < visit.survivors.capacity() / 2) {
    visit.survivors.shrink_to_fit();
  }
  add_work(kWorkPerBatch + rows * work_per_row(tables_.count(), shape_.values) +
           visit.survivors.size() * kWorkPerSurvivor);
}

SlackSearch::Step SlackSearch::go_on() {
  Visit& visit = *visit_;
  if (visit.participants.empty()) {
    visit.chunk = std::exchange(visit.survivors, {});
    for (std::uint32_t position = 0; position < visit.chunk.size(); ++position) {
      record(position, visit.chunk[position].spent, {});
    }
    visit.chunk.clear();
  }
  while (!visit.chunk.empty() || take_next_chunk()) {
    if (std::optional<Question> question = ask()) return std::move(*question);
    visit.chunk.clear();
  }
  wire::Slacks found = std::move(visit.found);
  visit_.reset();
  return found;
}

bool SlackSearch::take_next_chunk() {
  constexpr std::size_t kGrowth = 2;
  Visit& visit = *visit_;
  const wire::Sweep& sweep = visit.batch.sweep();
  if (visit.next_survivor > 0) {
    if (visit.found.work() >= visit.batch.work_left()) skip_the_rest();
    if (visit.next_survivor < visit.survivors.size()) chunk_rows_ *= kGrowth;
  }
  chunk_rows_ = std::clamp<std::size_t>(chunk_rows_, sweep.first_rows(), sweep.most_rows());
  const std::size_t most = std::min(chunk_rows_, visit.survivors.size() - visit.next_survivor);
  visit.chunk.resize(most, boost::container::default_init);
  std::size_t taken = 0;
  std::size_t next = visit.next_survivor;
  for (; next < visit.survivors.size() && taken < most; ++next) {
    const Survivor& survivor = visit.chunk[taken] = visit.survivors[next];
    taken += survivor.spent < limit_of(survivor) ? 1 : 0;
  }
  visit.chunk.resize(taken);
  visit.next_survivor = next;
  visit.turn = 0;
  if (visit.batch.work_left() == 0 || next == visit.survivors.size()) skip_the_rest();
  visit.reservation.reset();
  visit.reservation = setup_.workspace.budget.reserve(bytes_of(visit.batch) +
                                                      visit.survivors.size() * sizeof(Survivor) +
                                                      visit.chunk.size() * kBytesPerSurvivor);
  return !visit.chunk.empty();
}

void SlackSearch::skip_the_rest() {
  Visit& visit = *visit_;
  std::uint64_t least = visit.found.least_skipped();
  for (const Survivor& survivor : all_of(visit.survivors).subspan(visit.next_survivor)) {
    if (survivor.spent < least && survivor.spent < limit_of(survivor)) least = survivor.spent;
  }
  visit.found.set_least_skipped(least);
  visit.survivors = Survivors();
  visit.next_survivor = 0;
}

std::optional<SlackSearch::Question> SlackSearch::ask() {
  Visit& visit = *visit_;
  const Participant& participant = visit.participants[visit.turn];
  Branch& branch = branches_[participant.child];
  wire::Candidates candidates =
      visit.turn + 1 < visit.participants.size()
          ? branch.ask_about(all_of(visit.chunk), visit.batch, visit.links)
          : branch.hand_over(all_of(visit.chunk), visit.batch, visit.links);
  add_work(visit.chunk.size() * kWorkPerRowPassed);
  if (candidates.groups().empty()) return std::nullopt;
  if (shape_.children[participant.child].is_at_other_agent) {
    // Groups and slacks travel in a few bytes each.
    const std::uint64_t bytes =
        std::uint64_t{4} * (candidates.words_size() + candidates.groups_size());
    add_work(2 * kWorkPerMessage + bytes * kWorkPerByteSent);
  }
  const std::uint64_t work_left = visit.batch.work_left();
  candidates.set_work_left(work_left - std::min(work_left, visit.found.work()));
  if (participant.given > 0) {
    const std::uint32_t* given = visit.batch.given().data() + participant.first_given;
    candidates.mutable_given()->Add(given, given + participant.given);
    // A long chain would otherwise hold a copy at each bucket.
    if (visit.turn + 1 == visit.participants.size()) {
      google::protobuf::RepeatedField<std::uint32_t>().Swap(visit.batch.mutable_given());
    }
  }
  visit.asked_spent.assign(candidates.spent().data(),
                           candidates.spent().data() + candidates.spent_size());
  return Question{participant.child, std::move(candidates)};
}

// Charges each survivor its slack in the participant's branch, and drops those that overspend.
void SlackSearch::add_slacks_of(Participant& participant) {
  Visit& visit = *visit_;
  const wire::Slacks& answer = participant.answer;
  std::vector<std::uint32_t> entry_of_row(visit.asked_spent.size(), kNoEntry);
  for (int entry = 0; entry < answer.rows_size(); ++entry) entry_of_row[answer.rows(entry)] = entry;
  participant.entries.resize(visit.chunk.size());
  const auto answered = std::span(visit.participants).first(visit.turn);
  std::size_t kept = 0;
  for (std::size_t position = 0; position < visit.chunk.size(); ++position) {
    const std::uint32_t row = visit.links[position];
    const std::uint32_t entry = participant.entries[position] = entry_of_row[row];
    if (entry == kNoEntry) continue;
    Survivor survivor = visit.chunk[position];
    survivor.spent += answer.totals().data()[entry] - visit.asked_spent[row];
    if (survivor.spent >= limit_of(survivor)) continue;
    for (Participant& each : answered) each.entries[kept] = each.entries[position];
    visit.chunk[kept++] = survivor;
  }
  visit.chunk.resize(kept);
}

// Notes a total that the chunk's survivor at `position` has reached, if its group has none as good.
void SlackSearch::record(std::uint32_t position, std::uint64_t total,
                         std::span<const std::uint32_t> last_values) {
  Visit& visit = *visit_;
  const Survivor& survivor = visit.chunk[position];
  std::uint64_t& limit = limit_of(survivor);
  if (total >= limit) return;
  limit = total;
  wire::Slacks& found = visit.found;
  visit.entry_of_group.resize(visit.batch.limits_size(), kNoEntry);
  std::uint32_t& entry = visit.entry_of_group[visit.batch.groups().data()[survivor.row]];
  if (entry == kNoEntry) {
    entry = found.rows_size();
    found.add_rows(0);
    found.add_totals(0);
    found.mutable_values()->Resize(static_cast<int>((entry + 1) * visit.values), 0);
  }
  found.mutable_rows()->mutable_data()[entry] = survivor.row;
  found.mutable_totals()->mutable_data()[entry] = total;
  std::uint32_t* values = found.mutable_values()->mutable_data() + entry * visit.values;
  *values++ = survivor.value;
  for (std::size_t turn = 0; turn + 1 < visit.participants.size(); ++turn) {
    const Participant& side = visit.participants[turn];
    values =
        std::ranges::copy(values_of(side.answer, side.entries[position], side.values), values).out;
  }
  std::ranges::copy(last_values, values);
}

std::uint64_t& SlackSearch::limit_of(const Survivor& survivor) {
  wire::Candidates& batch = visit_->batch;
  return batch.mutable_limits()->mutable_data()[batch.groups().data()[survivor.row]];
}

void SlackSearch::add_work(std::uint64_t work) {
  wire::Slacks& found = visit_->found;
  found.set_work(std::min(found.work() + std::min(work, kNoLimit), kNoLimit));
}

}  // namespace asymdpop::pruning
