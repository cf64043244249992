#include "agent/pruning/walk/neighbourhoods.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/tree/search_terms.h"

namespace asymdpop::pruning {
namespace {

template <typename Visit>
void for_each_bit(std::uint32_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<unsigned>(std::countr_zero(bits)));
}

template <typename Sums>
void add_sums(Sums& sums, const Sums& more) {
  expect(sums.size() == more.size(), "it does not have a sum for each limit");
  for (int index = 0; index < sums.size(); ++index) {
    expect(more[index] > -kLargestSum && more[index] < kLargestSum, "a sum is out of range");
    sums[index] = std::clamp<Cost>(sums[index] + more[index], 1 - kLargestSum, kLargestSum - 1);
  }
}

std::uint64_t work_of_sending(const BucketShape::Child& child,
                              const google::protobuf::MessageLite& message) {
  return child.is_at_other_agent ? kWorkPerMessage + message.ByteSizeLong() * kWorkPerByteSent / 2
                                 : kWorkPerBatch / 4;
}

}  // namespace

Neighbourhoods::Neighbourhoods(const BucketShape& shape, std::vector<Factor> factors,
                               const NodeSetup& setup)
    : shape_(shape), setup_(setup), visitors_(shape.children.size()) {
  std::uint64_t bytes = 0;
  for (const Factor& factor : factors)
    bytes += factor.cell_count() * (sizeof(float) + sizeof(Cost) * factor.terms.size());
  reservation_ = setup.workspace.budget.reserve(bytes);
  for (Factor& factor : factors) {
    Priced& priced = functions_.emplace_back(
        Priced{.strides = std::vector<std::size_t>(factor.places.size(), 1)});
    for (std::size_t axis = factor.places.size(); --axis > 0;) {
      priced.strides[axis - 1] = priced.strides[axis] * factor.dimensions[axis].size;
    }
    for (const Table& table : factor.functions)
      priced.strides_of_functions.push_back(table.strides(factor.dimensions));
    for (const Term& term : factor.terms) priced.weights.push_back(factor.cells_of(term.weights));
    priced.factor = std::move(factor);
  }
  for (const Rank variable : shape.context) sizes_.push_back(setup.plan.facts.size[variable]);
  sizes_.push_back(shape.values);
}

void Neighbourhoods::put_prices_on() {
  if (prices_ && std::ranges::equal(*prices_, round_.prices())) return;
  prices_.emplace(round_.prices().begin(), round_.prices().end());
  for (Priced& priced : functions_) {
    priced.costs.clear();
    for (const Cost cost : priced.factor.costs())
      priced.costs.push_back(cost == kForbidden ? kBroken : static_cast<float>(cost));
    for (std::size_t term = 0; term < priced.weights.size(); ++term) {
      const float price = (*prices_)[priced.factor.terms[term].limit];
      for (std::size_t cell = 0; cell < priced.costs.size(); ++cell) {
        priced.costs[cell] += price * static_cast<float>(priced.weights[term][cell]);
      }
    }
  }
}

std::vector<wire::Freed> Neighbourhoods::take_request(wire::Freed round) {
  round_ = std::move(round);
  expect(std::cmp_equal(round_.values_size(), shape_.context.size() + shape_.size) &&
             round_.freed_by_size() == round_.values_size(),
         "it does not have an entry for each variable");
  slopes_ = rough_slopes(round_, setup_.node.priced_limits);
  put_prices_on();
  starts_.assign(1, 0);
  for (std::size_t place = 0; place < sizes_.size(); ++place) {
    expect(value_at(place) < sizes_[place] &&
               (freed_by(place) == 0 || std::in_range<BeamValue>(sizes_[place])),
           "it assigns a value outside a domain, or frees too large a one");
    starts_.push_back(starts_.back() + std::size_t{sizes_[place]} * std::popcount(freed_by(place)));
  }
  costs_.assign(starts_.back(), 0);
  const int limits = round_.prices_size();
  outlook_.Clear();
  outlook_.mutable_room()->Resize(kNeighbourhoods, 0);
  outlook_.mutable_sums()->Resize(limits, 0);
  outlook_.mutable_released()->Resize(limits * static_cast<int>(kNeighbourhoods), 0);
  *outlook_.mutable_widths() = outlook_.released();
  awaits_beams_ = false;

  std::vector<wire::Freed> for_children;
  auto first = static_cast<std::ptrdiff_t>(sizes_.size());
  for (const BucketShape::Child& child : shape_.children) {
    wire::Freed& passed = for_children.emplace_back();
    passed.set_bucket(child.variable);
    *passed.mutable_prices() = round_.prices();
    for (const std::size_t place : child.places) {
      passed.add_values(value_at(place));
      passed.add_freed_by(freed_by(place));
    }
    passed.mutable_values()->Add(round_.values().begin() + first,
                                 round_.values().begin() + first + child.size);
    passed.mutable_freed_by()->Add(round_.freed_by().begin() + first,
                                   round_.freed_by().begin() + first + child.size);
    first += child.size;
  }
  return for_children;
}

void Neighbourhoods::take_answer(std::size_t child, const wire::Outlook& outlook) {
  const float* given = outlook.costs().data();
  std::size_t left = outlook.costs_size();
  for (const std::size_t place : shape_.children[child].places) {
    const std::size_t count = starts_[place + 1] - starts_[place];
    expect(count <= left, "it has too few costs");
    for (std::size_t index = 0; index < count; ++index) costs_[starts_[place] + index] += *given++;
    left -= count;
  }
  expect(left == 0 && outlook.room_size() == kNeighbourhoods && is_finite(outlook.cost()),
         "it has too many costs, or one that is out of range");
  for (int index = 0; index < outlook.room_size(); ++index)
    outlook_.mutable_room()->at(index) += outlook.room(index);
  add_sums(*outlook_.mutable_sums(), outlook.sums());
  add_sums(*outlook_.mutable_released(), outlook.released());
  add_sums(*outlook_.mutable_widths(), outlook.widths());
  outlook_.set_cost(add_costs(outlook_.cost(), outlook.cost()));
  outlook_.set_broken(outlook_.broken() + outlook.broken());
  outlook_.set_visitors(outlook_.visitors() | (visitors_[child] = outlook.visitors()));
  outlook_.set_work(outlook_.work() + outlook.work() +
                    2 * work_of_sending(shape_.children[child], outlook));
}

wire::Outlook Neighbourhoods::give_answer() {
  const std::size_t own = shape_.context.size();
  own_visitors_ = freed_by(own);
  for (Priced& priced : functions_) look_out(priced);
  for_each_bit(freed_by(own), [&](unsigned neighbourhood) {
    const std::span<float> costs = costs_of(own, neighbourhood);
    const float least = std::ranges::min(costs);
    for (float& cost : costs) cost -= least;
    outlook_.mutable_room()->at(static_cast<int>(neighbourhood)) += costs[value_at(own)];
  });
  outlook_.set_bucket(shape_.variable);
  outlook_.set_visitors(outlook_.visitors() | own_visitors_);
  outlook_.mutable_costs()->Add(costs_.data(), costs_.data() + starts_[own]);
  awaits_beams_ = true;
  return std::move(outlook_);
}

std::span<float> Neighbourhoods::costs_of(std::size_t place, unsigned neighbourhood) {
  const std::size_t before = std::popcount(freed_by(place) & ((1U << neighbourhood) - 1));
  return std::span(costs_).subspan(starts_[place] + before * sizes_[place], sizes_[place]);
}

void Neighbourhoods::add_present_costs(const Priced& priced) {
  const Factor& factor = priced.factor;
  for (std::size_t index = 0; index < factor.functions.size(); ++index) {
    std::uint64_t cell = 0;
    for (std::size_t axis = 0; axis < factor.places.size(); ++axis) {
      cell += value_at(factor.places[axis]) * priced.strides_of_functions[index][axis];
    }
    const Cost cost = factor.functions[index].cost(cell);
    if (cost == kForbidden) {
      outlook_.set_broken(outlook_.broken() + 1);
    } else {
      outlook_.set_cost(add_costs(outlook_.cost(), cost));
    }
  }
  for (std::size_t index = 0; index < factor.terms.size(); ++index) {
    const auto& [limit, table] = factor.terms[index];
    const Cost weight = priced.weights[index][priced.cell];
    outlook_.mutable_sums()->mutable_data()[limit] += table.offset + weight;
    for_each_bit(priced.touched_by, [&, first = limit * kNeighbourhoods,
                                     highest = table.highest](unsigned neighbourhood) {
      outlook_.mutable_released()->mutable_data()[first + neighbourhood] += weight;
      outlook_.mutable_widths()->mutable_data()[first + neighbourhood] +=
          static_cast<Cost>(highest);
    });
  }
}

void Neighbourhoods::look_out(Priced& priced) {
  constexpr std::uint64_t kWorkPerFunction = 50;
  const std::vector<std::size_t>& places = priced.factor.places;
  priced.cell = priced.touched_by = priced.entered_by = 0;
  for (std::size_t axis = 0; axis < places.size(); ++axis) {
    priced.cell += value_at(places[axis]) * priced.strides[axis];
    priced.entered_by |= priced.touched_by & freed_by(places[axis]);
    priced.touched_by |= freed_by(places[axis]);
  }
  add_present_costs(priced);
  own_visitors_ |= priced.visitors();
  for_each_bit(priced.entered_by, [&](unsigned neighbourhood) {
    outlook_.mutable_room()->mutable_data()[neighbourhood] += priced.costs[priced.cell];
  });
  std::uint64_t work = kWorkPerFunction;
  for (std::size_t axis = 0; axis < places.size(); ++axis) {
    const std::size_t stride = priced.strides[axis];
    const float* cells = &priced.costs[priced.cell - value_at(places[axis]) * stride];
    for_each_bit(freed_by(places[axis]) & ~priced.entered_by, [&](unsigned neighbourhood) {
      const std::span<float> costs = costs_of(places[axis], neighbourhood);
      for (std::size_t value = 0; value < costs.size(); ++value)
        costs[value] += cells[value * stride];
      work += costs.size();
    });
  }
  outlook_.set_work(outlook_.work() + work);
}

Neighbourhoods::Step Neighbourhoods::begin(wire::Beams beams) {
  expect(std::exchange(awaits_beams_, false), "it comes before its round");
  take_beams(*beams.mutable_beams(), UINT32_MAX);
  ending_ = beams.ending();
  next_child_ = work_ = 0;
  for_each_bit(own_visitors_, [this](unsigned neighbourhood) {
    std::unique_ptr<wire::Beam>& beam = beams_[neighbourhood];
    if (beam) extend_here(*beam);
    if (beam && beam->spent().empty()) beam.reset();
  });
  setup_.meters.nclo += work_;
  setup_.meters.cells_visited += work_;
  setup_.workspace.cells_done += work_;
  return go_on();
}

Neighbourhoods::Step Neighbourhoods::take(wire::Extended extended) {
  work_ += extended.work() + work_of_sending(shape_.children[next_child_ - 1], extended);
  take_beams(*extended.mutable_beams(), visitors_[next_child_ - 1]);
  return go_on();
}

void Neighbourhoods::take_beams(google::protobuf::RepeatedPtrField<wire::Beam>& beams,
                                std::uint32_t allowed) {
  while (!beams.empty()) {
    std::unique_ptr<wire::Beam> beam(beams.ReleaseLast());
    check_beam(*beam, slopes_.size());
    const std::uint32_t number = beam->neighbourhood();
    expect((allowed >> number & 1) != 0 && !beams_[number], "a beam comes twice, or unasked");
    beams_[number] = std::move(beam);
  }
}

void Neighbourhoods::extend_here(wire::Beam& beam) {
  const std::uint32_t bit = 1U << beam.neighbourhood();
  const std::size_t own = shape_.context.size();
  static constexpr float kNothing = 0;
  BeamStep step{.own_costs = {&kNothing, 1}};
  if ((freed_by(own) & bit) != 0) step = {shape_.variable, costs_of(own, beam.neighbourhood())};
  // The slices refer to these, so they must not move.
  std::vector<BeamStep::Axis> axes;
  std::size_t most_axes = 0;
  for (const Priced& priced : functions_) most_axes += priced.strides.size();
  axes.reserve(most_axes);
  for (const Priced& priced : functions_) {
    if ((priced.visitors() & bit) == 0) continue;
    const Factor& factor = priced.factor;
    const std::size_t first_axis = axes.size();
    std::size_t cell = priced.cell;
    for (std::size_t axis = 0; axis < factor.places.size(); ++axis) {
      const std::size_t place = factor.places[axis];
      if ((freed_by(place) & bit) == 0) continue;
      cell -= value_at(place) * priced.strides[axis];
      if (place == own) continue;
      const auto column = std::ranges::find(beam.variables(), shape_.context[place]);
      expect(column != beam.variables().end(), "a beam lacks a freed variable");
      axes.push_back({static_cast<std::size_t>(column - beam.variables().begin()),
                      priced.strides[axis], sizes_[place]});
    }
    const auto own_axes = std::span(axes).subspan(first_axis);
    if ((priced.entered_by & bit) != 0) step.functions.push_back({&priced.costs[cell], own_axes});
    for (std::size_t index = 0; index < factor.terms.size(); ++index) {
      const Term& term = factor.terms[index];
      step.terms.push_back({{&priced.weights[index][cell], own_axes},
                            term.limit,
                            static_cast<Cost>(term.weights.highest)});
    }
  }
  std::ranges::stable_sort(step.terms, {}, &BeamStep::Weights::limit);
  work_ += extend(beam, step, slopes_, random_);
}

Neighbourhoods::Step Neighbourhoods::go_on() {
  while (next_child_ < visitors_.size()) {
    Question question{next_child_++};
    for_each_bit(visitors_[question.child], [&](unsigned neighbourhood) {
      if (beams_[neighbourhood])
        question.beams.mutable_beams()->AddAllocated(beams_[neighbourhood].release());
    });
    if (question.beams.beams().empty()) continue;
    std::uint32_t ending = ending_;
    for (const std::uint32_t later : std::span(visitors_).subspan(next_child_)) ending &= ~later;
    question.beams.set_ending(ending);
    question.beams.set_bucket(shape_.children[question.child].variable);
    work_ += work_of_sending(shape_.children[question.child], question.beams);
    return question;
  }
  wire::Extended extended;
  extended.set_bucket(shape_.variable);
  extended.set_work(work_);
  for (std::unique_ptr<wire::Beam>& beam : beams_) {
    if (!beam) continue;
    if ((ending_ >> beam->neighbourhood() & 1) != 0) keep_best_row(*beam);
    extended.mutable_beams()->AddAllocated(beam.release());
  }
  return extended;
}

}  // namespace asymdpop::pruning
