#include "common/expression/splitting/automaton.h"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>

#include "common/expression/splitting/registers.h"
#include "common/expression/tabulate.h"
#include "common/input/table_builder.h"

namespace asymdpop::expression {
namespace {

using Move = Automaton::Move;

// A rule that nothing satisfies has no states, but its tables still need a cell to forbid.
std::size_t states_before(const Automaton& chain, std::size_t layer) {
  return layer < chain.layers.size() ? std::max<std::size_t>(chain.layers[layer].state_count(), 1)
                                     : 1;
}

std::size_t cells_of(const Automaton& chain, std::size_t layer) {
  return states_before(chain, layer) * chain.layers[layer].cells.size() *
         states_before(chain, layer + 1);
}

// Adds two costs at the automaton's scale, after giving that more places if `cost` needs them.
Cost add_to(Automaton& automaton, Cost sum, Decimal cost) {
  if (const int more = cost.places - automaton.decimals; more > 0) {
    for (Automaton::Layer& layer : automaton.layers) {
      for (Move& move : layer.moves) move.cost = rescale(move.cost, more);
    }
    sum = rescale(sum, more);
    automaton.decimals = cost.places;
  }
  return add_costs(sum, rescale(cost.units, automaton.decimals - cost.places));
}

Cost run_stage(std::deque<StepCode>& codes, Registers& registers, Automaton& automaton,
               Place place) {
  Cost cost = 0;
  for (auto code = codes.begin(); code != codes.end() && cost != kForbidden; ++code) {
    const std::optional<Object>& value = registers.run(*code);
    if (code->step.result) continue;
    if (!value || !is_number(*value)) return kForbidden;
    cost = add_to(automaton, cost, registers.trace.reading().cost(cost_of(*value), place));
  }
  return cost;
}

}  // namespace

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

Automaton explore(Trace& trace, std::span<const Stage> stages, Place place) {
  using State = std::vector<std::optional<Object>>;
  Automaton automaton;
  Registers registers(trace, stages);
  std::vector<State> states(1);
  Inputs carried;  // Each state has the values of these.
  for (const Stage& stage : stages) {
    if (registers.cells_of(stage.axes) * states.size() > trace.reading().limits().table_cells)
      throw too_many_totals(states.size());
    Automaton::Layer& layer = automaton.layers.emplace_back(
        Automaton::Layer{stage.axes, cells_by_rising_values(trace.axes_at(stage.axes))});
    std::deque<StepCode> codes;
    for (const Step& step : stage.steps) codes.emplace_back(trace, step);
    std::unordered_map<std::string, std::uint32_t> numbers;
    for (const State& state : std::exchange(states, {})) {
      for (std::size_t at = 0; at < state.size(); ++at) registers.values[carried[at]] = state[at];
      for (const std::size_t cell : layer.cells) {
        registers.move_to(stage.axes, cell);
        Move& move = layer.moves.emplace_back(Move{run_stage(codes, registers, automaton, place)});
        if (move.cost == kForbidden) continue;
        move.next = numbers.try_emplace(registers.fingerprint_of(stage.carried), states.size())
                        .first->second;
        if (move.next < states.size()) continue;
        State& next = states.emplace_back();
        for (const std::size_t input : stage.carried) next.push_back(registers.values[input]);
      }
      if (states.size() > kMostTotals) throw too_many_totals(kMostTotals);
    }
    carried = stage.carried;
  }
  return automaton;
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

double checked_cells(const Automaton& chain, const Limits& limits) {
  std::size_t most_states = 0;
  std::size_t largest = 0;
  double cells = 0;
  for (std::size_t layer = 0; layer < chain.layers.size(); ++layer) {
    most_states = std::max(most_states, states_before(chain, layer));
    largest = std::max(largest, cells_of(chain, layer));
    cells += static_cast<double>(cells_of(chain, layer));
  }
  if (largest > limits.table_cells || cells > static_cast<double>(limits.total_cells) / 2) {
    throw too_many_totals(most_states);
  }
  return cells;
}

void add_chain(const Automaton& chain, std::size_t axis_count, Parts& parts, Reading& reading) {
  for (std::size_t at = 0; at < chain.layers.size(); ++at) {
    const Automaton::Layer& layer = chain.layers[at];
    const std::size_t states_after = states_before(chain, at + 1);
    Inputs scope = layer.axes;
    if (states_before(chain, at) > 1) {
      scope.insert(scope.begin(), axis_count + parts.totals.size() - 1);
    }
    if (states_after > 1) {
      scope.push_back(axis_count + parts.totals.size());
      parts.totals.push_back({states_after, layer.axes.back()});
    }
    TableBuilder table(cells_of(chain, at), reading);
    const std::size_t width = layer.cells.size();
    for (std::size_t number = 0; number < layer.moves.size(); ++number) {
      const Automaton::Move& move = layer.moves[number];
      const std::size_t row = number - number % width + layer.cells[number % width];
      table.set(row * states_after + move.next, {move.cost, chain.decimals});
    }
    table.set_remaining({kForbidden});
    parts.tables.push_back({std::move(scope), table.finish()});
  }
}

}  // namespace asymdpop::expression
