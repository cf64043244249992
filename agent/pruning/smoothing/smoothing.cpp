#include "agent/pruning/smoothing/smoothing.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace asymdpop::pruning {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::infinity();
// A cell that is this many times the heat above the least does not count.
constexpr double kFaint = 14;
// No scaled shift is larger, so that millions of them add up exactly.
constexpr double kMostRoundedShift = 0x1p40;

bool is_cost(double number) { return number > -1e30; }

// Calls `visit` with each cell and its value of one dimension.
template <typename Visit>
void along(std::span<const Dimension> dimensions, std::size_t axis, std::span<double> cells,
           Visit visit) {
  std::size_t inner = 1;
  for (const Dimension& dimension : dimensions.subspan(axis + 1)) inner *= dimension.size;
  const std::size_t values = dimensions[axis].size;
  for (double* cell = cells.data(); cell != cells.data() + cells.size();) {
    for (std::size_t value = 0; inner == 1 && value < values; ++value) visit(*cell++, value);
    for (std::size_t value = 0; inner > 1 && value < values; ++value) {
      for (std::size_t step = 0; step < inner; ++step) visit(*cell++, value);
    }
  }
}

double chance_of(double cost, double least, double heat) {
  if (!(cost - least < kFaint * heat)) return cost == least ? 1 : 0;
  return std::exp(static_cast<float>((least - cost) / heat));
}

std::vector<double> soft_minima(std::span<const Dimension> dimensions, std::size_t axis,
                                std::span<double> cells, double heat) {
  std::vector<double> least(dimensions[axis].size, kImpossible);
  along(dimensions, axis, cells,
        [&](double cell, std::size_t value) { least[value] = std::min(least[value], cell); });
  if (dimensions.size() == 1) return least;
  std::vector<double> sums(least.size());
  along(dimensions, axis, cells, [&](double cell, std::size_t value) {
    sums[value] += chance_of(cell, least[value], heat);
  });
  for (std::size_t value = 0; value < least.size(); ++value) {
    if (sums[value] > 1) least[value] -= heat * std::log(sums[value]);
  }
  return least;
}

std::vector<double> as_numbers(const std::vector<Cost>& costs) {
  std::vector<double> numbers(costs.size());
  std::ranges::transform(costs, numbers.begin(), [](Cost cost) {
    return cost == kForbidden ? kImpossible : static_cast<double>(cost);
  });
  return numbers;
}

Cost times(Cost cost, double factor) {
  if (cost == kForbidden) return cost;
  if (!(std::abs(static_cast<double>(cost) * factor) < 0x1p60)) throw_cost_overflow();
  return cost * static_cast<Cost>(factor);
}

}  // namespace

Smoothing::Smoothing(const BucketShape& shape, std::vector<Factor> factors, const NodeSetup& setup)
    : shape_(shape), setup_(setup) {
  std::uint64_t cells = 0;
  for (const Factor& factor : factors) cells += factor.cell_count() * (2 + factor.terms.size());
  reservation_ = setup.workspace.budget.reserve(cells * sizeof(double));
  for (Factor& factor : factors) {
    Shifted& shifted = functions_.emplace_back(Shifted{.costs = as_numbers(factor.costs())});
    for (const Term& term : factor.terms)
      shifted.weights.push_back(as_numbers(factor.cells_of(term.weights)));
    for (const Dimension& dimension : factor.dimensions)
      shifted.shifts.emplace_back(dimension.size);
    shifted.minima = shifted.shifts;
    shifted.factor = std::move(factor);
  }
  for (const Rank variable : shape.context)
    pools_.push_back({Values(setup.plan.facts.size[variable])});
  pools_.push_back({Values(shape.values)});
}

std::vector<wire::Smooth> Smoothing::take_request(wire::Smooth request) {
  request_ = std::move(request);
  const bool moves = request_.heat() > 0;
  const auto is_price = [](double price) { return price >= 0 && price < 1e30; };
  expect(is_price(request_.heat()) && request_.step() >= 0 && request_.step() < 2 &&
             std::cmp_equal(request_.prices_size(), setup_.node.priced_limits.size()) &&
             std::ranges::all_of(request_.prices(), is_price) &&
             std::ranges::all_of(request_.targets(), is_cost) && request_.scale() <= kLargestSum,
         "its heat, a price or a target is out of range");
  std::vector<std::span<const double>> targets;
  std::span<const double> given(request_.targets().data(), request_.targets_size());
  for (std::size_t place = 0; moves && place < shape_.context.size(); ++place) {
    expect(given.size() >= pools_[place].minima.size(), "it has too few targets");
    targets.push_back(given.first(pools_[place].minima.size()));
    given = given.subspan(targets.back().size());
  }
  expect(given.empty(), "it has too many targets");
  Values own_target;
  if (moves) {
    for (Shifted& shifted : functions_) {
      for (std::size_t axis = 0; axis + 1 < shifted.shifts.size(); ++axis) {
        move_to(targets[shifted.factor.places[axis]], shifted, axis);
      }
    }
    targets.emplace_back(own_target = even_out_own_variable());
  }
  for (Pool& pool : pools_) pool = {Values(pool.minima.size())};
  answer_.Clear();
  for (int limit = 0; limit < request_.prices_size(); ++limit) answer_.add_uses();

  std::vector<wire::Smooth> for_children;
  for (const BucketShape::Child& child : shape_.children) {
    wire::Smooth& passed = for_children.emplace_back(request_);
    passed.set_bucket(child.variable);
    passed.clear_targets();
    for (std::size_t index = 0; moves && index < child.places.size(); ++index) {
      const std::span<const double> target = targets[child.places[index]];
      passed.mutable_targets()->Add(target.begin(), target.end());
    }
  }
  return for_children;
}

void Smoothing::take_answer(std::size_t child, const wire::Beliefs& beliefs) {
  constexpr std::uint32_t kMostUsers = 1 << 30;
  const std::vector<std::size_t>& places = shape_.children[child].places;
  expect(std::cmp_equal(beliefs.users_size(), places.size()) &&
             beliefs.uses_size() == answer_.uses_size() &&
             std::ranges::all_of(beliefs.minima(), is_cost) && is_finite(beliefs.offset()),
         "it does not match its context, or has a number that is none");
  int next = 0;
  for (int index = 0; index < beliefs.users_size(); ++index) {
    Pool& pool = pools_[places[index]];
    expect(std::cmp_less_equal(next + pool.minima.size(), beliefs.minima_size()) &&
               beliefs.users(index) <= kMostUsers - pool.users,
           "it has too few minima, or counts too many functions");
    pool.users += beliefs.users(index);
    for (double& sum : pool.minima) sum += beliefs.minima(next++);
  }
  expect(next == beliefs.minima_size(), "it has too many minima");
  for (int limit = 0; limit < beliefs.uses_size(); ++limit) {
    wire::Beliefs::Use& use = *answer_.mutable_uses(limit);
    use.set_mean(use.mean() + beliefs.uses(limit).mean());
    use.set_variance(use.variance() + beliefs.uses(limit).variance());
    use.set_reach(std::max(use.reach(), beliefs.uses(limit).reach()));
  }
  answer_.set_bound(answer_.bound() + beliefs.bound());
  answer_.set_functions(answer_.functions() + beliefs.functions());
  answer_.set_offset(add_costs(answer_.offset(), beliefs.offset()));
  answer_.set_range(answer_.range() + beliefs.range());
  answer_.set_arity(std::max(answer_.arity(), beliefs.arity()));
}

wire::Beliefs Smoothing::give_answer() {
  if (request_.scale() > 0) round_off();
  for (std::size_t index = 0; request_.scale() == 0 && index < functions_.size(); ++index) {
    Shifted& shifted = functions_[index];
    const Factor& factor = shifted.factor;
    const std::span<double> cells = cells_of(shifted);
    for (std::size_t axis = 0; axis + 1 < factor.dimensions.size(); ++axis) {
      shifted.minima[axis] = soft_minima(factor.dimensions, axis, cells, request_.heat());
      Pool& pool = pools_[factor.places[axis]];
      std::ranges::transform(pool.minima, shifted.minima[axis], pool.minima.begin(), std::plus());
      ++pool.users;
    }
    if (request_.heat() == 0) survey(factor);
    // What a price adds to a variable's own costs is shared out among all functions on it.
    const std::size_t sharers = index == 0 ? functions_.size() + pools_.back().users : 1;
    if (request_.wants_bound() || !factor.terms.empty())
      describe(shifted, cells, static_cast<double>(sharers));
  }
  answer_.set_bucket(shape_.variable);
  for (const Pool& pool : std::span(pools_).first(shape_.context.size())) {
    answer_.mutable_minima()->Add(pool.minima.begin(), pool.minima.end());
    answer_.add_users(pool.users);
  }
  return std::move(answer_);
}

std::span<double> Smoothing::cells_of(const Shifted& shifted) {
  scratch_ = shifted.costs;
  for (std::size_t term = 0; term < shifted.weights.size(); ++term) {
    const double price = request_.prices(static_cast<int>(shifted.factor.terms[term].limit));
    for (std::size_t cell = 0; cell < scratch_.size(); ++cell)
      scratch_[cell] += price * shifted.weights[term][cell];
  }
  for (std::size_t axis = 0; axis < shifted.shifts.size(); ++axis) {
    along(shifted.factor.dimensions, axis, scratch_,
          [shifts = shifted.shifts[axis].data()](double& cell, std::size_t value) {
            cell += shifts[value];
          });
  }
  setup_.meters.cells_visited += scratch_.size();
  setup_.meters.nclo += scratch_.size();
  setup_.workspace.cells_done += scratch_.size();
  return scratch_;
}

// A value that one function rules out is ruled out for all.
void Smoothing::move_to(std::span<const double> target, Shifted& shifted, std::size_t axis) const {
  for (std::size_t value = 0; value < target.size(); ++value) {
    const double way = target[value] - shifted.minima[axis][value];
    shifted.shifts[axis][value] += std::isfinite(way) ? request_.step() * way : kImpossible;
  }
}

Smoothing::Values Smoothing::even_out_own_variable() {
  Values target = pools_.back().minima;
  for (Shifted& shifted : functions_) {
    shifted.minima.back() = soft_minima(shifted.factor.dimensions, shifted.shifts.size() - 1,
                                        cells_of(shifted), request_.heat());
    std::ranges::transform(target, shifted.minima.back(), target.begin(), std::plus());
  }
  for (double& sum : target) sum /= static_cast<double>(pools_.back().users + functions_.size());
  for (Shifted& shifted : functions_) move_to(target, shifted, shifted.shifts.size() - 1);
  return target;
}

void Smoothing::describe(const Shifted& shifted, std::span<double> cells, double sharers) {
  const double least = std::ranges::min(cells);
  answer_.set_bound(answer_.bound() + least);
  if (least == kImpossible || shifted.weights.empty()) return;
  double total = 0;
  for (double& cell : cells) total += cell = chance_of(cell, least, request_.heat());
  for (std::size_t index = 0; index < shifted.weights.size(); ++index) {
    double mean = 0;
    double square = 0;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const double weight = shifted.weights[index][cell];
      mean += cells[cell] / total * weight;
      square += cells[cell] / total * weight * weight;
    }
    const Term& term = shifted.factor.terms[index];
    wire::Beliefs::Use& use = *answer_.mutable_uses(static_cast<int>(term.limit));
    use.set_mean(use.mean() + mean);
    use.set_variance(use.variance() + (square - mean * mean) / sharers);
    use.set_reach(std::max(use.reach(), static_cast<double>(term.weights.highest) / sharers));
  }
}

void Smoothing::survey(const Factor& factor) {
  answer_.set_functions(answer_.functions() + 1);
  answer_.set_arity(std::max<std::uint32_t>(answer_.arity(), factor.dimensions.size()));
  for (const Table& function : factor.functions) {
    answer_.set_offset(add_costs(answer_.offset(), function.offset));
    answer_.set_range(answer_.range() + static_cast<double>(function.highest));
  }
}

// The variable's own function comes last, and makes up for the shifts of all others.
void Smoothing::round_off() {
  const auto scale = static_cast<double>(request_.scale());
  result_.emplace();
  for (auto shifted = functions_.rbegin(); shifted != functions_.rend(); ++shifted) {
    const Factor& factor = shifted->factor;
    shifted->costs.assign(factor.cell_count(), 0);
    for (std::size_t axis = 0; axis < factor.dimensions.size(); ++axis) {
      Values& shifts = shifted->shifts[axis];
      Values& sums = pools_[factor.places[axis]].minima;
      for (std::size_t value = 0; value < shifts.size(); ++value) {
        if (shifts[value] == kImpossible) continue;
        const double rounded =
            std::round(std::clamp(scale * shifts[value], -kMostRoundedShift, kMostRoundedShift));
        sums[value] += shifts[value] = factor.dimensions.size() == 1 ? -sums[value] : rounded;
        expect(std::abs(shifts[value]) < 0x1p53, "a shift is out of range");
      }
    }
    shifted->weights.clear();
    const std::span<const double> shifts = cells_of(*shifted);
    std::vector<Cost> costs = factor.costs();
    for (std::size_t cell = 0; cell < costs.size(); ++cell) {
      costs[cell] =
          add_costs(times(costs[cell], scale),
                    shifts[cell] == kImpossible ? kForbidden : static_cast<Cost>(shifts[cell]));
    }
    for (const Term& term : factor.terms) {
      const double price = request_.prices(static_cast<int>(term.limit));
      const std::vector<Cost> weights = factor.cells_of(term.weights);
      for (std::size_t cell = 0; cell < costs.size(); ++cell)
        costs[cell] = add_costs(costs[cell], times(weights[cell], price));
    }
    result_->push_back(Table::from_costs(factor.dimensions, costs, setup_.workspace.budget));
  }
}

}  // namespace asymdpop::pruning
