#include "agent/secure/elimination.h"

#include <algorithm>
#include <deque>

namespace asymdpop::secure {

using sharing::Done;
using sharing::Member;
using sharing::Shared;
using sharing::SharedBits;
using sharing::Task;

template <typename Word>
class Elimination {
 public:
  Elimination(Member& member, const Circuit& circuit, WordWidth width,
              std::vector<Shared<Word>> functions, const LimitTerms& terms, OnChunk on_chunk)
      : member_(member),
        circuit_(circuit),
        width_(width),
        terms_(terms),
        on_chunk_(std::move(on_chunk)),
        tables_(std::move(functions)),
        outcomes_(circuit.steps.size()) {
    tables_.resize(circuit.slot_of(circuit.steps.size()));
  }

  Task<Eliminated<Word>> run() {
    for (const Circuit::Wave& wave : circuit_.waves) co_await run_wave(wave);
    co_return Eliminated<Word>{std::move(tables_.back()), std::move(outcomes_)};
  }

 private:
  Task<> run_wave(const Circuit::Wave& wave) {
    std::deque<BucketSum<Word>> sums;
    std::deque<LimitSums<Word>> limits;
    for (const std::size_t index : wave.steps) {
      const Circuit::Step& step = circuit_.steps[index];
      sums.emplace_back(circuit_, step, step.candidates());
      for (const Slot input : step.inputs)
        sums.back().add(circuit_.scope_of(input), tables_[input]);
      limits.emplace_back(circuit_, step, terms_, width_);
      tables_[circuit_.slot_of(index)] = Shared<Word>::unset(step.cells);
      outcomes_[index] =
          SharedBits::zeros(sharing::elements_for((step.candidates() - 1) * step.cells));
    }
    for (std::uint64_t turn = 0; turn < wave.turns; ++turn) {
      std::vector<Task<>> chunks;
      for (std::size_t position = 0; position < wave.steps.size(); ++position) {
        const Circuit::Step& step = circuit_.steps[wave.steps[position]];
        const std::uint64_t end = std::min(step.cells, (turn + 1) * wave.cells_per_turn);
        for (std::uint64_t first = turn * wave.cells_per_turn; first < end;
             first += step.chunk_cells) {
          chunks.push_back(
              run_chunk(wave, wave.steps[position], sums[position], limits[position], first));
        }
      }
      co_await sharing::together(std::move(chunks));
    }
    for (const std::size_t index : wave.steps) {
      for (const Slot input : circuit_.steps[index].inputs) tables_[input] = {};
    }
    co_return Done();
  }

  Task<> run_chunk(const Circuit::Wave& wave, std::size_t index, const BucketSum<Word>& sum,
                   const LimitSums<Word>& limits, std::uint64_t first) {
    const Circuit::Step& step = circuit_.steps[index];
    const std::uint64_t count = std::min(step.chunk_cells, step.cells - first);
    Shared<Word> candidates = sum.rows(first, count);
    for (std::uint64_t cell = step.values * count; cell < candidates.size(); ++cell) {
      member_.add_public(static_cast<Word>(width_.infinity()), candidates, cell);
    }
    const sharing::Tournament tournament = circuit_.tournament(step, wave, width_);
    co_await limits.add_to(candidates, member_, first, count, tournament.carry_for(step.values));
    const sharing::Minima<Word> minima =
        co_await sharing::minima_of(member_, std::move(candidates), tournament);

    Shared<Word>& result = tables_[circuit_.slot_of(index)];
    std::ranges::copy(minima.least.own, &result.own[first]);
    std::ranges::copy(minima.least.next, &result.next[first]);
    for (std::uint64_t match = 0; match + 1 < step.candidates(); ++match) {
      sharing::xor_bits(outcomes_[index], match * step.cells + first, minima.outcomes,
                        match * count, count);
    }
    on_chunk_(step, count);
    co_return Done();
  }

  Member& member_;
  const Circuit& circuit_;
  WordWidth width_;
  const LimitTerms& terms_;
  OnChunk on_chunk_;
  std::vector<Shared<Word>> tables_;
  std::vector<SharedBits> outcomes_;
};

// The outcomes of a step are a table over its scope. Each variable of the scope is chosen before
// the step's own, outermost first, and then picks its slice of that table. What is left in the end
// is one column of outcomes, whose winner is the step's value.
class ValueChoice {
 public:
  ValueChoice(Member& member, const Circuit& circuit, std::vector<SharedBits> outcomes)
      : member_(member),
        circuit_(circuit),
        outcomes_(std::move(outcomes)),
        steps_below_(circuit.sizes.size()),
        values_(circuit.sizes.size()) {
    for (const Circuit::Step& step : circuit.steps) {
      if (step.variable != kNowhere) {
        for (const Rank above : step.scope) steps_below_[above].push_back(cells_left_.size());
      }
      cells_left_.push_back(step.cells);
    }
  }

  Task<std::vector<SharedBits>> run() {
    for (const std::vector<std::size_t>& steps : circuit_.steps_by_depth) {
      std::vector<Task<>> choices;
      std::vector<Task<>> picks;
      for (const std::size_t index : steps) {
        choices.push_back(choose(index));
        const Rank variable = circuit_.steps[index].variable;
        for (const std::size_t below : steps_below_[variable]) {
          picks.push_back(pick(below, variable));
        }
      }
      co_await sharing::together(std::move(choices));
      co_await sharing::together(std::move(picks));
    }
    co_return std::move(values_);
  }

 private:
  // A clamp never wins where the optimum is finite.
  Task<> choose(std::size_t index) {
    const Circuit::Step& step = circuit_.steps[index];
    const SharedBits winner =
        co_await sharing::winner_of(member_, std::move(outcomes_[index]), step.candidates());
    values_[step.variable] = sharing::slice(winner, 0, step.values);
    co_return Done();
  }

  Task<> pick(std::size_t index, Rank variable) {
    const std::uint32_t size = circuit_.sizes[variable];
    cells_left_[index] /= size;
    outcomes_[index] =
        co_await sharing::pick(member_, outcomes_[index], circuit_.steps[index].candidates() - 1,
                               values_[variable], size, cells_left_[index]);
    co_return Done();
  }

  Member& member_;
  const Circuit& circuit_;
  std::vector<SharedBits> outcomes_;
  std::vector<std::uint64_t> cells_left_;  // Each step's outcomes still cover this many cells.
  std::vector<std::vector<std::size_t>> steps_below_;  // These have the rank in their scopes.
  std::vector<SharedBits> values_;
};

template <typename Word>
Task<Eliminated<Word>> eliminate_all(Member& member, const Circuit& circuit, WordWidth width,
                                     std::vector<Shared<Word>> functions, const LimitTerms& terms,
                                     OnChunk on_chunk) {
  Elimination<Word> elimination(member, circuit, width, std::move(functions), terms,
                                std::move(on_chunk));
  co_return co_await elimination.run();
}

Task<std::vector<SharedBits>> choose_values(Member& member, const Circuit& circuit,
                                            std::vector<SharedBits> outcomes) {
  ValueChoice choice(member, circuit, std::move(outcomes));
  co_return co_await choice.run();
}

template Task<Eliminated<std::uint32_t>> eliminate_all(Member&, const Circuit&, WordWidth,
                                                       std::vector<Shared<std::uint32_t>>,
                                                       const LimitTerms&, OnChunk);
template Task<Eliminated<std::uint64_t>> eliminate_all(Member&, const Circuit&, WordWidth,
                                                       std::vector<Shared<std::uint64_t>>,
                                                       const LimitTerms&, OnChunk);
template Task<Eliminated<sharing::Wide>> eliminate_all(Member&, const Circuit&, WordWidth,
                                                       std::vector<Shared<sharing::Wide>>,
                                                       const LimitTerms&, OnChunk);

}  // namespace asymdpop::secure
