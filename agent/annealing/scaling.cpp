#include "agent/annealing/scaling.h"

#include <utility>

#include "common/annealing/forecast.h"
#include "common/sharing/products.h"
#include "common/sharing/words.h"

namespace asymdpop::annealing {

using sharing::Carry;
using sharing::Member;
using sharing::Shared;
using sharing::Task;
using sharing::Wide;

namespace {

// It starts from the multiplier of the first step, and goes on to the next for each step that the
// size is above.
Task<Shared<Wide>> find_multiplier(Member& member, sharing::Parts<Wide> size, std::uint32_t target,
                                   bool is_rule) {
  constexpr unsigned kSignBit = 8 * kTrueBytes - 1;
  const std::vector<Wide>& steps = size_steps();
  auto room = Shared<Wide>::zeros(steps.size() - 1);
  auto changes = room;
  for (std::size_t step = 0; step < room.size(); ++step) {
    room.own[step] -= *size.own;
    room.next[step] -= *size.next;
    member.add_public(steps[step], room, step);
    member.add_public(multiplier_for(steps[step + 1], target, is_rule) -
                          multiplier_for(steps[step], target, is_rule),
                      changes, step);
  }
  const sharing::SharedBits is_above = co_await is_negative(member, room, kSignBit, Carry::tree);
  changes = co_await keep_where(member, is_above, changes, kTrueBytes);
  auto multiplier = Shared<Wide>::zeros(1);
  member.add_public(multiplier_for(steps.front(), target, is_rule), multiplier, 0);
  for (std::size_t step = 0; step < room.size(); ++step)
    sharing::add(multiplier, 0, changes, step, 1);
  co_return std::move(multiplier);
}

}  // namespace

struct Scaling {
  const SharedTable<Wide>& table;
  const Shared<Wide>& multiplier;
  bool rounds_up;
  SharedTable<std::uint32_t>& scaled;
};

static Task<> scale_table(Member& member, Scaling scaling, Carry carry) {
  const sharing::Parts<Wide> cells(scaling.table.cells, 0);
  sharing::Buffer<Wide> parts(scaling.table.cells.size());
  for (std::size_t cell = 0; cell < parts.size(); ++cell) {
    parts[cell] = part_of_product(cells, cell, sharing::Parts<Wide>(scaling.multiplier, 0), 0);
  }
  Shared<Wide> products = co_await reshare(member, std::move(parts), kTrueBytes);
  for (std::size_t cell = 0; scaling.rounds_up && cell < products.size(); ++cell) {
    member.add_public((Wide{1} << Units::kShift) - 1, products, cell);
  }
  scaling.scaled.scope = scaling.table.scope;
  scaling.scaled.cells = co_await shift_down(member, products, Units::kShift, carry);
  co_return sharing::Done();
}

// All that is a cost has the first multiplier, and each rule has the next two.
static std::vector<Scaling> list_scalings(const SharedProblem& problem,
                                          const std::vector<Shared<Wide>>& multipliers,
                                          ScaledTables& scaled) {
  std::vector<Scaling> scalings;
  const auto add = [&](const auto& tables, std::size_t multiplier, auto& results) {
    results.resize(tables.size());
    for (std::size_t index = 0; index < tables.size(); ++index) {
      scalings.push_back({tables[index], multipliers[multiplier], multiplier > 0, results[index]});
    }
  };
  add(problem.tables.costs, 0, scaled.costs);
  scaled.limits.resize(problem.shape.limits.size());
  scaled.precise_limits.resize(problem.shape.limits.size());
  for (std::size_t index = 0, used = 0; index < scaled.limits.size(); ++index) {
    const bool is_rule = !problem.shape.limits[index].is_priced;
    add(problem.tables.limits[index], is_rule ? ++used : 0, scaled.limits[index]);
    if (is_rule) add(problem.tables.limits[index], ++used, scaled.precise_limits[index]);
  }
  return scalings;
}

Task<ScaledTables> scale(Member& member, const SharedProblem& problem, SearchSize size) {
  const Units units(problem.shape);
  std::vector<Task<Shared<Wide>>> findings;
  findings.push_back(find_multiplier(member, {problem.sizes, 0}, units.range, false));
  std::size_t place = 0;
  for (const Shape::Limit& limit : problem.shape.limits) {
    const sharing::Parts<Wide> magnitude(problem.sizes, ++place);
    if (limit.is_priced) continue;
    findings.push_back(find_multiplier(member, magnitude, units.magnitude_of(limit), true));
    findings.push_back(find_multiplier(member, magnitude, Units::kPreciseMagnitude, true));
  }
  const std::vector<Shared<Wide>> multipliers = co_await sharing::together(std::move(findings));

  ScaledTables scaled;
  const std::vector<Scaling> scalings = list_scalings(problem, multipliers, scaled);
  for (std::size_t first = 0, end = 0; first < scalings.size(); first = end) {
    std::size_t cells = 0;
    while (end < scalings.size() && cells < kCellsScaledAtOnce) {
      cells += scalings[end++].table.cells.size();
    }
    std::vector<Task<>> batch;
    for (std::size_t index = first; index < end; ++index) {
      batch.push_back(scale_table(member, scalings[index], carry_for(cells, size)));
    }
    co_await sharing::together(std::move(batch));
  }
  co_return std::move(scaled);
}

}  // namespace asymdpop::annealing
