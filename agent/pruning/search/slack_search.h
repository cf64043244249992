#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "agent/pruning/search/branch.h"
#include "agent/pruning/search/slack_tables.h"

namespace asymdpop::pruning {

// One bucket's work in the search. It extends a batch of candidates by its own variable, and takes
// the survivors a chunk at a time, the most promising first. Its children are independent, so each
// but the last is asked for its least slack alone. The last is handed the survivors that are left,
// and answers for their groups. What it finds thus lowers the limits of all later chunks.
//
// Invariants:
// (1) No slack is negative, so what a row has spent is a lower bound on every total below it.
// (2) A group's limit only falls, and only to the total that `found` has for the group.
// (3) A survivor is dropped only if it cannot get below its group's limit, if an equal row of its
//     group has spent no more, or if it is counted in `least_skipped`. So no total of a group is
//     below both its final limit and `least_skipped`: this is what proves a bound.
// (4) `visit_` is there from `begin` until the parent is answered. Whenever a call has returned in
//     between, just one question is open: that to `participants[turn]`, about `chunk`.
// (5) Each survivor of `chunk` has been charged its slack in the branches before `turn`, and has
//     its entry of their answers at its own position in their `entries`.
class SlackSearch {
 public:
  struct Question {
    std::size_t child = 0;
    wire::Candidates candidates;
  };
  // The bucket must either ask a child, and pass the answer to `take`, or answer its parent.
  using Step = std::variant<Question, wire::Slacks>;

  // `searched` has the count that each child gave with its tables. `shape` and `dead_ends`, which
  // it adds to, must outlive it.
  SlackSearch(const BucketShape& shape, std::vector<std::vector<Table>> parts,
              std::vector<std::uint32_t> searched, const BucketLimits& limits,
              const NodeSetup& setup, std::uint64_t& dead_ends);
  SlackSearch(const SlackSearch&) = delete;
  SlackSearch& operator=(const SlackSearch&) = delete;

  // Throws ProtocolError unless the batch is safe to begin with.
  void check(const wire::Candidates& batch) const;
  Step begin(wire::Candidates batch);
  // Throws ProtocolError unless the answer fits the question.
  Step take(wire::Slacks answer);

 private:
  // A child that takes part in the present batch.
  struct Participant {
    std::size_t child = 0;
    std::size_t values = 0;  // It answers with this many for each entry.
    std::size_t first_given = 0;
    std::size_t given = 0;
    wire::Slacks answer;                 // This is its answer for the present chunk.
    std::vector<std::uint32_t> entries;  // Each survivor of the chunk has its entry there.
  };

  // What is kept while a batch is searched.
  struct Visit {
    wire::Candidates batch;  // Its limits fall as totals are found.
    std::vector<Participant> participants;
    std::size_t values = 1;
    Survivors survivors;
    std::size_t next_survivor = 0;
    std::shared_ptr<void> reservation;

    Survivors chunk;
    std::size_t turn = 0;              // This participant is the next to answer.
    std::vector<std::uint32_t> links;  // They tie the question's rows to the chunk, as Branch says.
    std::vector<std::uint64_t> asked_spent;

    wire::Slacks found;
    std::shared_ptr<void> answer_reservation;
    std::vector<std::uint32_t> entry_of_group;
  };

  void choose_participants();
  void expand();
  Step go_on();
  bool take_next_chunk();
  void skip_the_rest();
  std::optional<Question> ask();
  void add_slacks_of(Participant& participant);
  void record(std::uint32_t position, std::uint64_t total,
              std::span<const std::uint32_t> last_values);
  std::uint64_t& limit_of(const Survivor& survivor);
  void add_work(std::uint64_t work);

  const BucketShape& shape_;
  NodeSetup setup_;
  std::vector<std::uint32_t> searched_;
  std::uint64_t& dead_ends_;
  RowLayout layout_;
  SlackTables tables_;
  RowSums sums_;
  std::vector<Branch> branches_;  // There is one for each child.
  Random random_{shape_.variable};
  std::uint32_t sweep_ = 0;
  std::size_t chunk_rows_ = 0;
  std::optional<Visit> visit_;
};

}  // namespace asymdpop::pruning
