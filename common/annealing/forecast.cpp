#include "common/annealing/forecast.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "common/annealing/schedule.h"

namespace asymdpop::annealing {
namespace {

using sharing::kSecondsPerByte;
using sharing::kSecondsPerRound;
using sharing::Traffic;

// These rates are those of three members that share two cores.
constexpr double kSecondsPerProduct = 1e-9;
constexpr double kSecondsPerTable = 1e-6;

constexpr unsigned kWordBytes = sizeof(std::uint32_t);

// What a block's pricing takes for each assignment, in one or more sums.
struct Pricing {
  double tables = 0;
  double products = 0;
  double words = 0;
  double rounds = 0;

  void add(const Scope& table, const Scope& block, const Shape& shape) {
    Scope others = table;
    for (const Rank variable : block) others.erase(variable);
    const bool is_outside = others.size() == table.size() && table.size() > 1;
    if (is_outside) others.erase(*table.begin());
    ++tables;
    products += others.empty() ? 0 : shape.cells_of(table);
    if (others.size() > 1) words += 2 * shape.cells_of(others);
    rounds = std::max(rounds, static_cast<double>(others.size() + (is_outside ? 1 : 0)));
  }
};

// One sweep of a search, of which the others are taken to be copies.
class SampleSweep {
 public:
  SampleSweep(const Shape& shape, std::uint32_t pair_cells) : shape_(shape), units_(shape) {
    const std::set<Scope> tables(shape.functions.begin(), shape.functions.end());
    std::vector<std::vector<const Scope*>> tables_on(shape.sizes.size());
    std::vector<std::set<const Shape::Limit*>> limits_on(shape.sizes.size());
    for (const Scope& table : tables) {
      for (const Rank variable : table) tables_on[variable].push_back(&table);
      whole_.add(table, {}, shape);
      whole_.add(table, {}, shape);  // Its costs and its rules are counted apart.
      count_cells(table);
    }
    for (const Shape::Limit& limit : shape.limits) {
      for (const Scope& term : limit.terms) {
        for (const Rank variable : term) limits_on[variable].insert(&limit);
        for (int copies = limit.is_priced ? 1 : 2; copies > 0; --copies) {
          whole_.add(term, {}, shape);
          count_cells(term);
        }
      }
      limit_bit_ = std::max(limit_bit_, units_.sign_bit_of(limit));
    }
    for (const auto& moves : Schedule(shape, {.pair_cells = pair_cells}, 0).next_waves()) {
      waves_.emplace_back();
      for (const Move& move : moves) {
        Block& block = waves_.back().emplace_back(Block{.cells = shape.cells_of(move.block)});
        std::set<const Shape::Limit*> limits;
        for (const Rank variable : move.block) {
          for (const Scope* table : tables_on[variable])
            block.pricing.add(*table, move.block, shape);
          limits.insert(limits_on[variable].begin(), limits_on[variable].end());
          block.values += shape.sizes[variable];
        }
        for (const Shape::Limit* limit : limits) {
          for (const Scope& term : limit->terms) block.pricing.add(term, move.block, shape);
        }
        block.limits = static_cast<double>(limits.size());
        values_ += block.values;
      }
    }
  }

  SearchForecast forecast(SearchSize size, double latency) const {
    const double lanes = size.population;
    Work sweep;
    double most_in_flight = 0;
    for (const std::vector<Block>& wave : waves_) {
      Traffic side_by_side;
      double in_flight = 0;
      for (const Block& block : wave) {
        side_by_side.beside(traffic_of(block, wave.size(), size));
        sweep.add(block.pricing, lanes);
        sweep.cells += block.cells * lanes;
        in_flight += block.cells * (1 + block.limits) + block.values + block.pricing.words;
      }
      sweep.traffic.then(side_by_side);
      most_in_flight = std::max(most_in_flight, in_flight);
    }
    sweep.add(whole_, lanes);
    sweep.traffic.then(traffic_of_pricing(whole_, 2 * values_, lanes));
    if (!shape_.limits.empty()) {
      sweep.traffic.then(
          traffic_of_choice(lanes * shape_.limits.size(), Units::kPreciseSignBit, size));
    }
    // Each assignment is judged, and compared with its best and with its partner.
    sweep.traffic.then(traffic_of_choice(lanes, units_.sign_bit, size), 2);
    sweep.traffic.then(traffic_of_words(1.5 * values_ * lanes));

    SearchForecast found{size, traffic_around_sweeps(size), size.sweeps * sweep.cells};
    found.traffic.then(sweep.traffic, size.sweeps);
    const auto& bytes = found.traffic.bytes;
    found.seconds = std::accumulate(bytes.begin(), bytes.end(), 0.0) * kSecondsPerByte +
                    found.traffic.rounds * (kSecondsPerRound + latency) +
                    size.sweeps * (sweep.seconds + table_cells_ * kSecondsPerProduct);
    // A cell is held as it came and three times scaled, in two parts. A word in flight has its
    // planes and its messages. The population is there with its bests, and copies of both.
    constexpr double kBytesPerCell = 2 * (2 * sizeof(sharing::Wide) + 3 * kWordBytes);
    constexpr double kBytesPerCellBeingScaled = 400;
    constexpr double kBytesInFlight = 16 * kWordBytes;
    constexpr double kCopiesOfPopulation = 2;
    found.memory =
        kBytesPerCell * table_cells_ +
        std::max(
            kBytesPerCellBeingScaled * std::min(table_cells_, kCellsScaledAtOnce + largest_table_),
            kBytesInFlight * lanes *
                (std::max(most_in_flight, whole_.words) + kCopiesOfPopulation * values_));
    return found;
  }

 private:
  struct Block {
    double cells = 0;
    double values = 0;
    double limits = 0;
    Pricing pricing;
  };

  struct Work {
    Traffic traffic;
    double cells = 0;
    double seconds = 0;  // This is for what needs no message.

    void add(const Pricing& pricing, double lanes) {
      seconds += pricing.tables * kSecondsPerTable + pricing.products * lanes * kSecondsPerProduct;
    }
  };

  void count_cells(const Scope& table) {
    table_cells_ += shape_.cells_of(table);
    largest_table_ = std::max(largest_table_, shape_.cells_of(table));
  }

  static Traffic traffic_of_words(double count) {
    return sharing::traffic_of_reshare(8.0 * kWordBytes * count);
  }

  static Traffic traffic_of_pricing(const Pricing& pricing, double values, double lanes) {
    Traffic traffic = traffic_of_words((pricing.words + values) * lanes);
    traffic.rounds = pricing.rounds;
    return traffic;
  }

  // It finds some signs, and multiplies a word by each.
  static Traffic traffic_of_choice(double count, unsigned sign_bit, SearchSize size) {
    Traffic traffic = sharing::traffic_of_is_negative(count, sign_bit, carry_for(count, size));
    traffic.then(sharing::traffic_of_keep_where(count, kWordBytes));
    return traffic;
  }

  Traffic traffic_of(const Block& block, std::size_t blocks_at_once, SearchSize size) const {
    const double lanes = size.population;
    Traffic traffic = traffic_of_pricing(block.pricing, block.values + block.limits, lanes);
    if (block.limits > 0) {
      traffic.then(traffic_of_choice(block.cells * block.limits * lanes, limit_bit_, size));
    }
    const auto rows = static_cast<std::size_t>(block.cells);
    const auto sign_bit = static_cast<unsigned>(
        std::log2(units_.range + 2.0 * units_.cost * block.pricing.tables) + 1);
    traffic.then(sharing::traffic_of_minima(
        lanes,
        {rows, sign_bit / 8 + 1, sign_bit, blocks_at_once * size.population, size.most_for_tree}));
    traffic.then(sharing::traffic_of_winner(rows, lanes));
    traffic.then(sharing::traffic_of_keep_where(block.values * lanes, kWordBytes));
    return traffic;
  }

  // The members agree and scale the tables. In the end they find the best, and its true cost.
  Traffic traffic_around_sweeps(SearchSize size) const {
    constexpr double kRoundsForTheRest = 80;
    const double batches = std::ceil(table_cells_ / kCellsScaledAtOnce);
    const double cells = table_cells_ / std::max(1.0, batches);
    Traffic traffic{.rounds = kRoundsForTheRest + 10 * std::log2(size.population)};
    traffic.then(sharing::traffic_of_reshare((Units::kShift + 32) * cells), batches);
    Traffic carries;
    carries.beside(traffic_of_choice(cells, Units::kShift, size), 2);
    traffic.then(carries, batches);
    return traffic;
  }

  const Shape& shape_;
  Units units_;
  std::vector<std::vector<Block>> waves_;
  Pricing whole_;  // This is for judging an assignment.
  unsigned limit_bit_ = 1;
  double values_ = 0;
  double table_cells_ = 0;
  double largest_table_ = 0;
};

// A tree sends about 16 bytes more for each comparison than a ripple, and saves about 16 rounds.
std::uint32_t most_for_tree(double latency) {
  return static_cast<std::uint32_t>(std::min(1e9, (kSecondsPerRound + latency) / kSecondsPerByte));
}

// Vectors have this many lanes or a multiple of it.
std::uint32_t next_smaller(std::uint32_t population) {
  constexpr std::uint32_t kLanes = 8;
  return population <= kLanes ? population - 1
                              : (population - 1 - population / 16) / kLanes * kLanes;
}

// Sweeps and assignments are both worth less the more there are. Below a few dozen sweeps it is
// those that count, and so a slow link leaves little of the time to the population.
double worth_of(SearchSize size) {
  constexpr double kWorthOfPairs = 1;
  return std::log(size.population) + 1.5 * std::log(size.sweeps) - 16.0 / size.sweeps -
         8.0 / (size.population + 3) + (size.pair_cells > 0 ? 2 * kWorthOfPairs : 0);
}

}  // namespace

SearchForecast forecast_search(const Shape& shape, SearchSize size, double latency) {
  return SampleSweep(shape, size.pair_cells).forecast(size, latency);
}

SearchForecast fit_search(const Shape& shape, const wire::SearchTerms& terms, double memory,
                          double latency) {
  constexpr double kShareOfTime = 0.85;  // The rest is for starting, and for a slower machine.
  SearchForecast best = forecast_search(shape, {.most_for_tree = most_for_tree(latency)}, latency);
  for (const std::uint32_t pair_cells : {0U, SearchSize::kMostPairCells}) {
    const SampleSweep sample(shape, pair_cells);
    for (std::uint32_t population = std::min(terms.most_population(), SearchSize::kMostPopulation);
         population > 0; population = next_smaller(population)) {
      SearchSize size{population, 0, pair_cells, most_for_tree(latency)};
      const double fixed = sample.forecast(size, latency).seconds;
      size.sweeps = 1;
      const double each = sample.forecast(size, latency).seconds - fixed;
      const double sweeps = (kShareOfTime * terms.seconds() - fixed) / each;
      if (sweeps < 2) continue;
      size.sweeps = static_cast<std::uint32_t>(std::min<double>(sweeps, SearchSize::kMostSweeps));
      const SearchForecast found = sample.forecast(size, latency);
      if (found.memory <= memory && worth_of(size) > worth_of(best.size)) best = found;
    }
  }
  return best;
}

}  // namespace asymdpop::annealing
