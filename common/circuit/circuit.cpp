#include "common/circuit/circuit.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>

namespace asymdpop {
namespace {

// These count joint cells. A chunk stays in the processor's cache, and a turn bounds the memory
// that is in use while messages are on their way.
constexpr std::uint64_t kChunkCells = 1 << 15;
constexpr std::uint64_t kTurnCells = 1 << 20;

class CircuitMaker {
 public:
  CircuitMaker(Shape shape, double most_cells)
      : circuit_{std::move(shape)}, most_cells_(most_cells), buckets_(circuit_.sizes.size()) {}

  std::optional<Circuit> make() && {
    circuit_.steps.reserve(buckets_.size() + 1);
    for (Slot slot = 0; slot < circuit_.functions.size(); ++slot) file(slot);
    for (std::size_t limit = 0; limit < circuit_.limits.size(); ++limit) {
      const Scope scope = circuit_.limits[limit].scope();
      limits_by_bucket_[scope.empty() ? kNowhere : scope.deepest()].push_back(limit);
    }
    for (Rank variable = buckets_.size(); variable-- > 0 && !is_hopeless_;) {
      file(eliminate(std::move(buckets_[variable]), variable));
    }
    eliminate(std::move(constants_), kNowhere);
    if (is_hopeless_) return std::nullopt;
    for (Circuit::Step& step : circuit_.steps) cut_into_chunks(step);
    form_waves();
    sort_by_depth();
    return std::move(circuit_);
  }

 private:
  Circuit::Step* step_of(Slot slot) {
    const std::size_t first = circuit_.functions.size();
    return slot < first ? nullptr : &circuit_.steps[slot - first];
  }

  std::uint32_t infinities_of(Slot slot) {
    const Circuit::Step* step = step_of(slot);
    return step == nullptr || step->clamps ? 1 : step->infinities;
  }

  void file(Slot slot) {
    const Scope& scope = circuit_.scope_of(slot);
    (scope.empty() ? constants_ : buckets_[scope.deepest()]).push_back(slot);
  }

  // All rules among a bucket's limits add one infinity between them.
  Slot eliminate(std::vector<Slot> tables, Rank variable) {
    const auto found = limits_by_bucket_.find(variable);
    if (found == limits_by_bucket_.end()) {
      return add_step({within_headroom(std::move(tables), kMostInfinities)}, variable);
    }
    Circuit::Step step{within_headroom(std::move(tables), kMostInfinities - 1), found->second};
    step.infinities = 1;
    for (const std::size_t limit : step.limits) step.scope.unite(circuit_.limits[limit].scope());
    return add_step(std::move(step), variable);
  }

  Slot add_step(Circuit::Step step, Rank variable) {
    step.variable = variable;
    for (const Slot input : step.inputs) {
      step.scope.unite(circuit_.scope_of(input));
      step.infinities += infinities_of(input);
      if (const Circuit::Step* earlier = step_of(input)) {
        step.level = std::max(step.level, earlier->level + 1);
      }
    }
    if (variable != kNowhere) {
      step.values = circuit_.sizes[variable];
      step.scope.erase(variable);
    }
    const double cells = circuit_.cells_of(step.scope);
    is_hopeless_ = is_hopeless_ || cells * step.values > most_cells_;
    if (!is_hopeless_) step.cells = static_cast<std::uint64_t>(cells);
    circuit_.steps.push_back(std::move(step));
    return circuit_.slot_of(circuit_.steps.size() - 1);
  }

  // Returns tables with the same sum, up to clamping, that can be added without overflow.
  std::vector<Slot> within_headroom(std::vector<Slot> tables, std::uint32_t most) {
    std::uint64_t infinities = 0;
    for (const Slot slot : tables) infinities += infinities_of(slot);
    if (infinities <= most) return tables;

    // Clamping costs a comparison for each cell, so small tables go first.
    std::ranges::sort(tables, [this](Slot one, Slot other) {
      const Scope& left = circuit_.scope_of(one);
      const Scope& right = circuit_.scope_of(other);
      return std::tuple(circuit_.cells_of(left), left, one) <
             std::tuple(circuit_.cells_of(right), right, other);
    });
    for (const Slot slot : tables) {
      if (infinities <= most) return tables;
      if (infinities_of(slot) <= 1) continue;
      infinities -= infinities_of(slot) - 1;
      step_of(slot)->clamps = true;
    }
    // Where there are still too many, the first ones make way for their clamped sum.
    std::size_t first = 0;
    while (tables.size() - first > most) {
      const std::span group = std::span(tables).subspan(first, kMostInfinities);
      const Slot sum = add_step({{group.begin(), group.end()}}, kNowhere);
      step_of(sum)->clamps = true;
      tables.push_back(sum);
      first += kMostInfinities;
    }
    return {tables.begin() + static_cast<std::ptrdiff_t>(first), tables.end()};
  }

  void cut_into_chunks(Circuit::Step& step) const {
    const std::uint64_t most = std::max<std::uint64_t>(1, kChunkCells / step.candidates());
    for (const Rank* inner = step.scope.end(); inner != step.scope.begin();) {
      const std::uint32_t size = circuit_.sizes[*--inner];
      if (step.block_cells * size > most) break;
      step.block_cells *= size;
      ++step.inner_variables;
    }
    step.chunk_cells = std::min(step.cells, most / step.block_cells * step.block_cells);
  }

  void form_waves() {
    std::vector<std::size_t> order(circuit_.steps.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {},
                             [this](std::size_t at) { return circuit_.steps[at].level; });
    std::uint64_t room = 0;  // The last wave can take this many more joint cells.
    std::uint32_t level = 0;
    for (const std::size_t index : order) {
      const Circuit::Step& step = circuit_.steps[index];
      const std::uint64_t joint_cells = step.cells * step.candidates();
      if (std::exchange(level, step.level) != step.level || joint_cells > room) {
        circuit_.waves.emplace_back();
        room = kTurnCells;
      }
      Circuit::Wave& wave = circuit_.waves.back();
      wave.steps.push_back(index);
      if (joint_cells <= room) {
        wave.cells_per_turn += step.cells;
        room -= joint_cells;
        continue;
      }
      const std::uint64_t chunks = divided_up(step.cells, step.chunk_cells);
      const std::uint64_t chunks_per_turn = divided_up(chunks, divided_up(joint_cells, kTurnCells));
      wave.cells_per_turn = chunks_per_turn * step.chunk_cells;
      wave.turns = divided_up(chunks, chunks_per_turn);
      room = 0;
    }
  }

  // The variables of a scope have rising depths, since each is in the scope of the next.
  void sort_by_depth() {
    circuit_.depth.resize(circuit_.sizes.size());
    for (std::size_t index = circuit_.steps.size(); index-- > 0;) {
      const Circuit::Step& step = circuit_.steps[index];
      if (step.variable == kNowhere) continue;
      const std::uint32_t depth = step.scope.empty() ? 0 : circuit_.depth[step.scope.deepest()] + 1;
      circuit_.depth[step.variable] = depth;
      if (depth == circuit_.steps_by_depth.size()) circuit_.steps_by_depth.emplace_back();
      circuit_.steps_by_depth[depth].push_back(index);
    }
  }

  static std::uint64_t divided_up(std::uint64_t total, std::uint64_t each) {
    return (total + each - 1) / each;
  }

  Circuit circuit_;
  double most_cells_;
  std::vector<std::vector<Slot>> buckets_;
  std::vector<Slot> constants_;
  std::map<Rank, std::vector<std::size_t>> limits_by_bucket_;
  bool is_hopeless_ = false;
};

}  // namespace

std::uint32_t Circuit::dimensions_of(const Scope& scope) const {
  return std::ranges::count_if(scope, [this](Rank variable) { return sizes[variable] > 1; });
}

std::optional<Circuit> make_circuit(Shape shape, double most_cells) {
  return CircuitMaker(std::move(shape), most_cells).make();
}

}  // namespace asymdpop
