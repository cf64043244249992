#include "common/expression/splitting/automaton.h"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "common/base/text.h"
#include "common/expression/splitting/step_runner.h"
#include "common/expression/splitting/traced_lists.h"
#include "common/expression/tabulate.h"

namespace asymdpop::expression {
namespace {

using Move = Automaton::Move;

std::vector<std::size_t> cells_by_rising_values(const Axes& axes) {
  std::vector<std::size_t> cells{0};
  for (const Variable* variable : axes) {
    const Domain& domain = *variable->domain;
    std::vector<std::size_t> positions(domain.size());
    std::iota(positions.begin(), positions.end(), 0);
    std::ranges::sort(positions, {},
                      [&domain](std::size_t position) -> const Value& { return domain[position]; });
    std::vector<std::size_t> longer;
    for (const std::size_t cell : cells) {
      for (const std::size_t position : positions) {
        longer.push_back(cell * domain.size() + position);
      }
    }
    cells = std::move(longer);
  }
  return cells;
}

class Explorer {
 public:
  Explorer(Trace& trace, Registers registers, Place place)
      : trace_(trace), reading_(trace.reading()), place_(place), registers_(std::move(registers)) {}

  void add_layer(const Stage& stage) {
    const Axes axes = trace_.axes_at(stage.axes);
    if (cells_of_stage(trace_, stage.axes) * states_.size() > reading_.limits().table_cells) {
      throw too_many_totals(states_.size());
    }
    Automaton::Layer& layer =
        automaton_.layers.emplace_back(Automaton::Layer{stage.axes, cells_by_rising_values(axes)});
    std::deque<StepRunner> runners;
    for (const Step& step : stage.steps) runners.emplace_back(trace_, step);
    std::vector<Registers> next_states;
    std::unordered_map<std::string, std::uint32_t> numbers;
    for (const Registers& state : states_) {
      for (std::size_t at = 0; at < state.size(); ++at) registers_[carried_[at]] = state[at];
      for (const std::size_t cell : layer.cells) {
        Move& move = layer.moves.emplace_back(Move{run(runners, stage.axes, cell)});
        if (move.cost == kForbidden) continue;
        const auto [entry, is_new] = numbers.try_emplace(
            fingerprint_of(trace_, registers_, stage.carried), next_states.size());
        move.next = entry->second;
        if (!is_new) continue;
        Registers& next = next_states.emplace_back();
        for (const std::size_t input : stage.carried) next.push_back(registers_[input]);
      }
      if (next_states.size() > kMostTotals) throw too_many_totals(kMostTotals);
    }
    states_ = std::move(next_states);
    carried_ = stage.carried;
  }

  Automaton take() && { return std::move(automaton_); }

 private:
  Cost run(std::deque<StepRunner>& runners, const Inputs& axes, std::size_t cell) {
    for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
      const Domain& domain = *trace_.axes()[*axis]->domain;
      registers_[*axis] = to_object(domain[cell % domain.size()]);
      cell /= domain.size();
    }
    Cost cost = 0;
    for (auto runner = runners.begin(); runner != runners.end() && cost != kForbidden; ++runner) {
      std::optional<Object> value = runner->run(registers_);
      if (runner->step().result) {
        registers_[*runner->step().result] = std::move(value);
      } else {
        cost = value && is_number(*value) ? add_to(cost, reading_.cost(cost_of(*value), place_))
                                          : kForbidden;
      }
    }
    return cost;
  }

  Cost add_to(Cost sum, Decimal cost) {
    if (const int more = cost.places - automaton_.decimals; more > 0) {
      for (Automaton::Layer& layer : automaton_.layers) {
        for (Move& move : layer.moves) move.cost = rescale(move.cost, more);
      }
      sum = rescale(sum, more);
      automaton_.decimals = cost.places;
    }
    return add_costs(sum, rescale(cost.units, automaton_.decimals - cost.places));
  }

  Trace& trace_;
  Reading& reading_;
  Place place_;
  Automaton automaton_;
  Registers registers_;
  std::vector<Registers> states_{1};
  Inputs carried_;  // Each state has the values of these.
};

}  // namespace

Automaton explore(Trace& trace, std::span<const Stage> stages, Place place) {
  Explorer explorer(trace, registers_for(trace, stages), place);
  for (const Stage& stage : stages) explorer.add_layer(stage);
  return std::move(explorer).take();
}

void minimize(Automaton& automaton) {
  // For each old state after a layer, this is its new state and what entering that must add.
  std::vector<Move> entries{{0, 0}};
  for (auto layer = automaton.layers.rbegin(); layer != automaton.layers.rend(); ++layer) {
    const bool is_first = layer + 1 == automaton.layers.rend();
    const auto width = std::ssize(layer->cells);
    std::vector<Move> earlier_entries;
    std::vector<Move> kept;
    std::map<std::vector<Move>, std::uint32_t> numbers;
    for (auto first = layer->moves.begin(); first != layer->moves.end(); first += width) {
      std::vector<Move> moves(first, first + width);
      for (Move& move : moves) {
        const Move entry = move.cost == kForbidden ? Move() : entries[move.next];
        move = {add_costs(move.cost, entry.cost), entry.next};
      }
      const Cost least = is_first ? 0 : std::ranges::min(moves).cost;
      Move& entry = earlier_entries.emplace_back();
      if (least == kForbidden) continue;
      for (Move& move : moves) move.cost = add_costs(move.cost, -least);
      const auto [known, is_new] = numbers.try_emplace(moves, numbers.size());
      if (is_new) kept.insert(kept.end(), moves.begin(), moves.end());
      entry = {least, known->second};
    }
    layer->moves = std::move(kept);
    entries = std::move(earlier_entries);
  }
}

std::size_t cells_of_stage(const Trace& trace, const Inputs& axes) {
  if (!trace.reading().has_room_for(trace.axes_at(axes))) {
    throw untraceable("one of its operations needs many variables at once");
  }
  return static_cast<std::size_t>(count_cells(trace.axes_at(axes)));
}

Error too_many_totals(std::size_t count) {
  return too_large(
      "its sum has too many distinct totals, {} or more on the way; round the weights to coarser "
      "steps, such as whole units or tens",
      format_count(static_cast<double>(count)));
}

}  // namespace asymdpop::expression
