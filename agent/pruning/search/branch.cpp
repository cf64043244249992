#include "agent/pruning/search/branch.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace asymdpop::pruning {

Branch::Branch(const BucketShape& shape, std::size_t child, const RowLayout& layout,
               std::size_t context_words, const RowSums& sums, const NodeSetup& setup)
    : variable_(shape.children[child].variable),
      child_(child),
      sums_(sums),
      layout_(shape.children[child].context, setup.plan.facts),
      words_(layout_.words() + sums.words_for(child)),
      context_words_(context_words),
      own_(layout.field_of(layout.variables().back())),
      moves_(moves_between(layout, layout_)),
      can_merge_(layout_.variables().size() < layout.variables().size() || sums.words() > 0),
      seen_(words_, setup.workspace.budget) {}

wire::Candidates Branch::ask_about(std::span<const Survivor> survivors,
                                   const wire::Candidates& batch,
                                   std::vector<std::uint32_t>& rows) {
  wire::Candidates candidates = rows_of(survivors, batch);
  candidates.set_query(++questions_);
  seen_.forget_all();
  seen_.expect_rows(survivors.size(), 2 * std::size_t{batch.sweep().most_rows()});
  // A row starts from the least that its survivors have spent, and has the most room of any.
  std::vector<std::uint32_t> kept;
  std::vector<std::uint64_t> spent;
  std::vector<std::uint64_t> room;
  rows.resize(survivors.size());
  const auto take = [&](std::uint32_t index, std::uint64_t& row, bool is_new) {
    if (is_new) {
      row = kept.size();
      kept.push_back(index);
      spent.push_back(kNoLimit);
      room.push_back(0);
    }
    const Survivor& survivor = survivors[index];
    const std::uint64_t limit = batch.limits().data()[batch.groups().data()[survivor.row]];
    rows[index] = row;
    spent[row] = std::min(spent[row], survivor.spent);
    room[row] = std::max(room[row], limit - survivor.spent);
  };
  seen_.look_up(
      candidates.words().data(), survivors.size(), [](std::uint32_t) { return 0U; }, take);
  if (batch.work_left() == 0) seen_.free_memory();
  keep_rows(candidates, survivors.size(), kept);
  candidates.mutable_spent()->Add(spent.begin(), spent.end());
  for (std::uint32_t row = 0; row < kept.size(); ++row) {
    candidates.add_groups(row);
    candidates.add_limits(std::min(kNoLimit, spent[row] + room[row]));
  }
  return candidates;
}

wire::Candidates Branch::hand_over(std::span<const Survivor> survivors,
                                   const wire::Candidates& batch,
                                   std::vector<std::uint32_t>& kept) {
  wire::Candidates candidates = rows_of(survivors, batch);
  candidates.set_query(batch.query());
  *candidates.mutable_limits() = batch.limits();
  const std::uint32_t* batch_groups = batch.groups().data();
  kept.resize(survivors.size());
  if (!batch.completes() && is_merging_worthwhile()) {
    if (std::exchange(query_, batch.query()) != batch.query()) seen_.forget_all();
    seen_.expect_rows(survivors.size(), batch.sweep().most_remembered());
    std::size_t count = 0;
    seen_.look_up(
        candidates.words().data(), survivors.size(),
        [&](std::uint32_t index) { return batch_groups[survivors[index].row]; },
        [&](std::uint32_t index, std::uint64_t& spent, bool is_new) {
          if (!is_new && spent <= survivors[index].spent) return;
          spent = survivors[index].spent;
          kept[count++] = index;
        });
    kept.resize(count);
    if (batch.work_left() == 0) seen_.free_memory();
    rows_tried_ += survivors.size();
    rows_merged_ += survivors.size() - kept.size();
    keep_rows(candidates, survivors.size(), kept);
  } else {
    std::iota(kept.begin(), kept.end(), 0);
  }
  const auto rows = static_cast<int>(kept.size());
  if (rows == 0) return candidates;
  candidates.mutable_groups()->Reserve(rows);
  candidates.mutable_spent()->Reserve(rows);
  std::uint32_t* groups = candidates.mutable_groups()->AddNAlreadyReserved(rows);
  std::uint64_t* spent = candidates.mutable_spent()->AddNAlreadyReserved(rows);
  for (const std::uint32_t index : kept) {
    *groups++ = batch_groups[survivors[index].row];
    *spent++ = survivors[index].spent;
  }
  return candidates;
}

wire::Candidates Branch::rows_of(std::span<const Survivor> survivors,
                                 const wire::Candidates& batch) const {
  wire::Candidates candidates;
  candidates.set_bucket(variable_);
  *candidates.mutable_sweep() = batch.sweep();
  candidates.set_completes(batch.completes());
  candidates.mutable_words()->Resize(static_cast<int>(words_ * survivors.size()), 0);
  std::uint32_t* words = candidates.mutable_words()->mutable_data();
  project_rows({batch, context_words_, own_, moves_}, survivors, words);
  sums_.write(child_, batch, survivors, words + layout_.words() * survivors.size());
  return candidates;
}

void Branch::keep_rows(wire::Candidates& candidates, std::size_t rows,
                       std::span<const std::uint32_t> kept) const {
  if (kept.size() == rows) return;
  std::uint32_t* const words = candidates.mutable_words()->mutable_data();
  std::uint32_t* out = words;
  for (std::size_t word = 0; word < words_; ++word) {
    for (const std::uint32_t row : kept) *out++ = words[word * rows + row];
  }
  candidates.mutable_words()->Truncate(static_cast<int>(out - words));
}

// In a dense problem few rows are alike, and then only a batch now and again is tried.
bool Branch::is_merging_worthwhile() {
  constexpr std::uint64_t kRowsToJudge = 20'000;
  constexpr std::uint64_t kMostRowsPerMerge = 12;
  constexpr std::uint64_t kBatchesPerTrial = 16;
  return can_merge_ && (rows_tried_ < kRowsToJudge + kMostRowsPerMerge * rows_merged_ ||
                        ++batches_ % kBatchesPerTrial == 0);
}

}  // namespace asymdpop::pruning
