#include "agent/annealing/annealing.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <set>
#include <utility>

#include "agent/annealing/ranking.h"
#include "common/annealing/forecast.h"
#include "common/annealing/schedule.h"
#include "common/sharing/minimum.h"
#include "common/sharing/products.h"

namespace asymdpop::annealing {

using sharing::Carry;
using sharing::Done;
using sharing::Member;
using sharing::SharedBits;
using sharing::Task;

using Tables = std::vector<const SharedTable<std::uint32_t>*>;

class Annealer {
 public:
  Annealer(Member& member, const SharedProblem& problem, ScaledTables tables, SearchSize size,
           OnMove on_move)
      : member_(member),
        shape_(problem.shape),
        units_(shape_),
        size_(size),
        on_move_(std::move(on_move)),
        tables_(std::move(tables)),
        rules_(problem.rules),
        fined_(tables_.costs),
        on_variable_(shape_.sizes.size()),
        population_(shape_, size.population) {
    for (const SharedTable<std::uint32_t>& table : fined_) {
      for (const Rank variable : table.scope) on_variable_[variable].tables.push_back(&table);
    }
    for (const Scope& function : shape_.functions) {
      for (const Rank variable : function) ++on_variable_[variable].functions;
    }
    for (std::size_t limit = 0; limit < shape_.limits.size(); ++limit) {
      for (const Scope& term : shape_.limits[limit].terms) {
        for (const Rank variable : term) on_variable_[variable].limits.insert(limit);
      }
    }
  }

  Task<Best> run(Schedule schedule) {
    for (Rank variable = 0; variable < shape_.sizes.size(); ++variable) {
      for (std::size_t lane = 0; lane < size_.population; ++lane) {
        const std::size_t row = population_.first_rows[variable] + schedule.first_value(variable);
        member_.add_public(1U, population_.words, row * size_.population + lane);
      }
    }
    for (std::uint32_t left = size_.sweeps; left > 0; --left) {
      sweep_ = schedule.next_sweep();
      for (std::size_t index = 0; index < fined_.size(); ++index) {
        fined_[index].cells = tables_.costs[index].cells;
        sharing::add(fined_[index].cells, 0, rules_[index].cells, 0, fined_[index].cells.size(),
                     sweep_.fine_per_cell);
      }
      for (const std::vector<Move>& wave : sweep_.waves) co_await move_all(wave);
      co_await judge_and_select();
    }
    co_return co_await best_of_all(member_, shape_, units_, std::move(*bests_));
  }

 private:
  struct Ties {
    Tables tables;  // These are of `fined_`.
    std::uint64_t functions = 0;
    std::set<std::size_t> limits;
  };

  // The lanes go in groups that stay in the processor's cache. The first of them compute while the
  // bytes of the last are on their way.
  Task<> move_all(const std::vector<Move>& wave) {
    constexpr double kWordsInCache = 1 << 16;
    constexpr std::size_t kLanesOfVector = 16;
    std::vector<Task<>> moves;
    for (const Move& each : wave) {
      const auto limits = static_cast<double>(ties_of(each.block).limits.size());
      const auto fitting =
          static_cast<std::size_t>(kWordsInCache / shape_.cells_of(each.block) / (1 + limits));
      const std::size_t group = (fitting / kLanesOfVector + 1) * kLanesOfVector;
      for (std::size_t first = 0; first < size_.population; first += group) {
        moves.push_back(
            move(each, {first, std::min(group, size_.population - first)}, wave.size()));
      }
    }
    co_await sharing::together(std::move(moves));
    co_return Done();
  }

  Ties ties_of(const Scope& block) const {
    Ties ties;
    for (const Rank variable : block) {
      const Ties& own = on_variable_[variable];
      for (const auto* table : own.tables) {
        if (variable == *block.begin() || !table->scope.contains(*block.begin())) {
          ties.tables.push_back(table);
        }
      }
      ties.functions += own.functions;
      ties.limits.insert(own.limits.begin(), own.limits.end());
    }
    return ties;
  }

  // Fewer bits make a cheaper comparison, so this counts only what is on the block.
  unsigned sign_bit_for(const Ties& ties) const {
    constexpr std::uint64_t kCostsOfNoise = 4;
    std::uint64_t most =
        units_.range + kCostsOfNoise * units_.cost + ties.functions * sweep_.fine_per_cell;
    for (const std::size_t index : ties.limits) {
      const Shape::Limit& limit = shape_.limits[index];
      if (!limit.is_priced)
        most += (units_.term + 1ULL) * (limit.terms.size() + 1) * sweep_.fine_per_excess;
    }
    return std::min<unsigned>(std::bit_width(most), 8 * kWholeWord - 1);
  }

  Task<> move(const Move& move, Lanes lanes, std::size_t moves_at_once) {
    const Ties ties = ties_of(move.block);
    const auto cells = static_cast<std::size_t>(shape_.cells_of(move.block));
    const unsigned sign_bit = sign_bit_for(ties);
    const sharing::Tournament tournament{cells, sign_bit / 8 + 1, sign_bit,
                                         moves_at_once * size_.population, size_.most_for_tree};
    std::vector<Task<Words>> sums;
    sums.push_back(
        price(member_, ties.tables, move.block, population_, lanes, tournament.word_bytes));
    sums.push_back(excesses(ties.limits, move.block, lanes, tournament.word_bytes, moves_at_once));
    std::vector<Words> priced = co_await sharing::together(std::move(sums));
    Words& prices = priced[0];
    std::size_t start = 0;
    for (const std::size_t limit : ties.limits) {
      sharing::add(prices, 0, priced[1], std::exchange(start, start + prices.size()), prices.size(),
                   shape_.limits[limit].is_priced ? 1 : sweep_.fine_per_excess);
    }
    priced[1] = {};
    for (std::size_t cell = 0; cell < cells; ++cell) {
      member_.add_public(sweep_.noise_of(move, cell).subspan(lanes.first, lanes.count), prices,
                         cell * lanes.count);
    }
    sharing::Minima<std::uint32_t> minima =
        co_await minima_of(member_, std::move(prices), tournament);
    const SharedBits winners =
        co_await winner_of(member_, std::move(minima.outcomes), cells, lanes.count);
    co_await take_values(move.block, lanes, winners);
    on_move_(cells * lanes.count);
    co_return Done();
  }

  // Returns the sum of each of the limits, in rows as `price` has them.
  Task<Words> sums_of(std::vector<Tables> limits, const Scope& block, Lanes lanes) {
    return price_each(member_, std::move(limits), block, population_, lanes, kWholeWord);
  }

  // Returns by how much each of the limits counts as passed. For a move, a sum that just meets its
  // bound may do so. With no block it judges the assignments, and then the precise terms decide.
  Task<Words> excesses(const std::set<std::size_t>& limits, const Scope& block, Lanes lanes,
                       unsigned word_bytes, std::size_t at_once) {
    if (limits.empty()) co_return Words();
    std::vector<Tables> terms;
    std::vector<Tables> precise_terms;
    unsigned sign_bit = block.empty() ? Units::kPreciseSignBit : 0;
    for (const std::size_t limit : limits) {
      const Shape::Limit& shape = shape_.limits[limit];
      terms.push_back(all_of(tables_.limits[limit]));
      precise_terms.push_back(shape.is_priced ? terms.back()
                                              : all_of(tables_.precise_limits[limit]));
      sign_bit = std::max(sign_bit, units_.sign_bit_of(shape));
    }
    std::vector<Task<Words>> pricings;
    pricings.push_back(sums_of(std::move(terms), block, lanes));
    if (block.empty()) pricings.push_back(sums_of(std::move(precise_terms), block, lanes));
    std::vector<Words> priced = co_await sharing::together(std::move(pricings));
    Words& sums = priced.front();
    const std::size_t comparisons = sums.size() / lanes.count * size_.population * at_once;
    const Words room = sharing::negated(priced.back());
    const SharedBits is_passed =
        co_await is_negative(member_, room, sign_bit, carry_for(comparisons, size_));
    const std::vector surcharges(sums.size() / limits.size(), units_.surcharge());
    std::size_t start = 0;
    for (const std::size_t limit : limits) {
      if (!shape_.limits[limit].is_priced) member_.add_public(std::span(surcharges), sums, start);
      start += surcharges.size();
    }
    co_return co_await keep_where(member_, is_passed, sums, word_bytes);
  }

  // `winners` has a row for each cell of the block.
  Task<> take_values(const Scope& block, Lanes lanes, const SharedBits& winners) {
    std::size_t rows = 0;
    for (const Rank variable : block) rows += shape_.sizes[variable];
    SharedBits chosen = SharedBits::zeros(sharing::elements_for(rows * lanes.count));
    std::size_t row = 0;
    for (const Rank variable : block) {
      std::size_t cell = 0;
      for (const std::size_t value : offsets_in({variable}, block, shape_)) {
        xor_bits(chosen, (row + value) * lanes.count, winners, cell++ * lanes.count, lanes.count);
      }
      row += shape_.sizes[variable];
    }
    const Words words = co_await to_words(member_, chosen, rows * lanes.count, 1U, kWholeWord);
    std::size_t start = 0;
    for (const Rank variable : block) {
      for (std::size_t value = 0; value < shape_.sizes[variable]; ++value, start += lanes.count) {
        const std::size_t at =
            population_.start_of(variable) + value * size_.population + lanes.first;
        std::copy_n(&words.own[start], lanes.count, &population_.words.own[at]);
        std::copy_n(&words.next[start], lanes.count, &population_.words.next[at]);
      }
    }
    co_return Done();
  }

  // Each lane keeps its best assignment, in which a broken rule counts for more than any cost. Then
  // the pairs meet, and there a broken rule costs just its fine.
  Task<> judge_and_select() {
    const std::size_t lanes = size_.population;
    const Scope none;
    const Tables costs = all_of(tables_.costs);
    const Tables rules = all_of(rules_);
    std::set<std::size_t> limits;
    while (limits.size() < shape_.limits.size()) limits.insert(limits.size());
    std::vector<Task<Words>> sums;
    sums.push_back(price(member_, costs, none, population_, {0, lanes}, kWholeWord));
    sums.push_back(price(member_, rules, none, population_, {0, lanes}, kWholeWord));
    sums.push_back(excesses(limits, none, {0, lanes}, kWholeWord, 1));
    std::vector<Words> judged = co_await sharing::together(std::move(sums));

    Words& cost = judged[0];
    Words fines = Words::zeros(lanes);
    sharing::add(fines, 0, judged[1], 0, lanes, sweep_.fine_per_cell);
    for (const std::size_t limit : limits) {
      const bool is_priced = shape_.limits[limit].is_priced;
      sharing::add(is_priced ? cost : fines, 0, judged[2], limit * lanes, lanes,
                   is_priced ? 1 : sweep_.fine_per_excess);
    }
    Words fined = cost;
    sharing::add(fined, 0, fines, 0, lanes);
    std::vector<Task<>> both;
    both.push_back(keep_bests(Ranked(population_.words, cost), std::move(fines)));
    both.push_back(select(Ranked(population_.words, fined)));
    co_await sharing::together(std::move(both));
    co_return Done();
  }

  Task<> keep_bests(Ranked present, Words fines) {
    const Words room = sharing::negated(std::move(fines));
    const SharedBits is_broken = co_await is_negative(member_, room, units_.sign_bit, Carry::tree);
    const Words marks =
        co_await to_words(member_, is_broken, present.lanes, units_.range + 1, kWholeWord);
    sharing::add(present.words, present.words.size() - present.lanes, marks, 0, present.lanes);
    if (bests_)
      present = co_await better_of(member_, units_, std::move(*bests_), std::move(present));
    bests_ = std::move(present);
    co_return Done();
  }

  Task<> select(Ranked present) {
    const std::size_t pairs = present.lanes / 2;
    if (pairs == 0) co_return Done();
    const std::span<const std::uint32_t> lanes(sweep_.pairing.data(), 2 * pairs);
    const Ranked winners = co_await better_of(member_, units_, present.only(lanes.first(pairs)),
                                              present.only(lanes.last(pairs)));
    for (std::size_t row = 0; row < population_.first_rows.back(); ++row) {
      for (std::size_t place = 0; place < lanes.size(); ++place) {
        const std::size_t winner = row * pairs + (place < pairs ? place : place - pairs);
        population_.words.own[row * present.lanes + lanes[place]] = winners.words.own[winner];
        population_.words.next[row * present.lanes + lanes[place]] = winners.words.next[winner];
      }
    }
    co_return Done();
  }

  Member& member_;
  const Shape& shape_;
  Units units_;
  SearchSize size_;
  OnMove on_move_;
  ScaledTables tables_;
  const std::vector<SharedTable<std::uint32_t>>& rules_;
  Sweep sweep_;
  std::vector<SharedTable<std::uint32_t>> fined_;  // These are the costs with this sweep's fines.
  std::vector<Ties> on_variable_;
  Population<std::uint32_t> population_;
  std::optional<Ranked> bests_;  // They are there from the first sweep on.
};

Task<Best> anneal(Member& member, const SharedProblem& problem, SearchSize size,
                  std::uint64_t random_seed, OnMove on_move) {
  ScaledTables tables = co_await scale(member, problem, size);
  Annealer annealer(member, problem, std::move(tables), size, std::move(on_move));
  co_return co_await annealer.run(Schedule(problem.shape, size, random_seed));
}

}  // namespace asymdpop::annealing
