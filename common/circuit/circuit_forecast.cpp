#include "common/circuit/circuit_forecast.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace asymdpop {
namespace {

using sharing::Carry;
using sharing::Traffic;

Traffic traffic_of_opened_signs(double count, unsigned sign_bit) {
  Traffic traffic = sharing::traffic_of_is_negative(count, sign_bit, Carry::tree);
  traffic.then(sharing::traffic_of_reshare(count));
  return traffic;
}

Traffic traffic_of_limits(const Circuit& circuit, const Circuit::Step& step,
                          const Circuit::Wave& wave, WordWidth width) {
  const auto cells = static_cast<double>(step.chunk_cells * step.values);
  const Carry carry = circuit.tournament(step, wave, width).carry_for(step.values);
  Traffic traffic;
  bool has_rule = false;
  for (const std::size_t index : step.limits) {
    const Shape::Limit& limit = circuit.limits[index];
    traffic.then(sharing::traffic_of_is_negative(cells, circuit.sign_bit_of(limit, width), carry));
    traffic.then(!limit.is_priced && std::exchange(has_rule, true)
                     ? sharing::traffic_of_reshare(cells)
                     : sharing::traffic_of_keep_where(cells, width.bytes));
  }
  return traffic;
}

Traffic traffic_of_wave(const Circuit& circuit, const Circuit::Wave& wave, WordWidth width) {
  Traffic traffic;
  for (const std::size_t index : wave.steps) {
    const Circuit::Step& step = circuit.steps[index];
    const auto columns = static_cast<double>(step.chunk_cells);
    Traffic chunk = traffic_of_limits(circuit, step, wave, width);
    chunk.then(sharing::traffic_of_minima(columns, circuit.tournament(step, wave, width)));
    traffic.beside(chunk,
                   static_cast<double>(step.cells) / columns / static_cast<double>(wave.turns));
  }
  return traffic;
}

Traffic traffic_of_values(const Circuit& circuit) {
  std::vector<Traffic> picks(circuit.steps_by_depth.size());
  std::vector<Traffic> winners(picks.size());
  for (const Circuit::Step& step : circuit.steps) {
    if (step.variable == kNowhere) continue;
    winners[circuit.depth[step.variable]].beside(sharing::traffic_of_winner(step.candidates()));
    double bits = static_cast<double>(step.cells) * (step.candidates() - 1);
    for (const Rank above : step.scope) {
      picks[circuit.depth[above]].beside(sharing::traffic_of_reshare(bits /= circuit.sizes[above]));
    }
  }
  Traffic traffic;
  for (std::size_t depth = 0; depth < picks.size(); ++depth) {
    traffic.then(winners[depth]);
    traffic.then(picks[depth]);
  }
  return traffic;
}

}  // namespace

Traffic committee_traffic(const Circuit& circuit, WordWidth width, std::size_t copies,
                          bool opens_total) {
  constexpr double kKeyBits = 8 * sizeof(sharing::Key);
  Traffic traffic;
  traffic.then(sharing::traffic_of_reshare(kKeyBits), 2);  // They compare views, and swap keys.
  traffic.then(traffic_of_opened_signs(static_cast<double>(kWordWidths.size() + 2 * copies),
                                       kSummarySignBit));
  for (const Circuit::Wave& wave : circuit.waves) {
    traffic.then(traffic_of_wave(circuit, wave, width), static_cast<double>(wave.turns));
  }
  traffic.then(traffic_of_opened_signs(1, width.sign_bit(kMostInfinities)));
  traffic.then(traffic_of_values(circuit));
  if (opens_total) traffic.then(sharing::traffic_of_widen(width.bytes));
  for (const double bytes : traffic.bytes) {
    traffic.messages += std::floor(bytes / sharing::kPieceBytes);
  }
  return traffic;
}

double committee_memory(const Circuit& circuit, WordWidth width) {
  // A joint cell in flight is a candidate, and half a comparison with its planes and messages.
  constexpr double kWordsPerCellInFlight = 12;
  constexpr double kBytesPerStep = 2048;
  constexpr double kBytesPerOutcome = 2.0 / 8;
  const double bytes_per_cell = 2.0 * width.bytes_in_memory();
  double live = kBytesPerStep * static_cast<double>(circuit.steps.size());
  for (const Scope& function : circuit.functions) {
    live += bytes_per_cell * circuit.cells_of(function);
  }
  for (const Shape::Limit& limit : circuit.limits) {
    for (const Scope& term : limit.terms)
      live += 4 * sizeof(sharing::Wide) * circuit.cells_of(term);
  }
  double peak = live;
  for (const Circuit::Wave& wave : circuit.waves) {
    double in_flight = 0;
    double freed = 0;
    for (const std::size_t index : wave.steps) {
      const Circuit::Step& step = circuit.steps[index];
      const auto cells = static_cast<double>(step.cells);
      const double outcomes = cells * (step.candidates() - 1) * kBytesPerOutcome;
      live += cells * bytes_per_cell + outcomes;
      in_flight += std::min(cells, static_cast<double>(wave.cells_per_turn)) * step.candidates() *
                   (step.limits.empty() ? 1 : 2);
      live += 2 * sizeof(sharing::Wide) *
              static_cast<double>(step.limits.size() * step.block_cells * step.values);
      for (const Slot input : step.inputs) freed += circuit.cells_of(circuit.scope_of(input));
    }
    peak = std::max(peak, live + in_flight * kWordsPerCellInFlight * width.bytes_in_memory());
    live -= freed * bytes_per_cell;
  }
  // While values are chosen, the outcomes lie beside those that are picked from them.
  return std::max(peak, 3 * live);
}

double joint_cells(const Circuit& circuit) {
  double cells = 0;
  for (const Circuit::Step& step : circuit.steps) {
    cells += static_cast<double>(step.cells) * step.values;
  }
  return cells;
}

}  // namespace asymdpop
