#include "common/expression/splitting/search.h"

#include <algorithm>
#include <deque>
#include <set>
#include <unordered_set>

#include "common/expression/splitting/registers.h"

namespace asymdpop::expression {
namespace {

// The steps without a result are the conditions and, last of all, the formula.
std::vector<Stage> stages_for(Trace& trace, const Search& search) {
  std::vector<Step> steps;
  trace.where(false, [&] {
    std::vector<Object> formulas;
    for (const Object& condition : search.conditions) {
      formulas.push_back(trace.call(*find_builtin("bool"), {condition}));
    }
    formulas.push_back(search.formula);
    steps = steps_for(trace, formulas);
  });
  const Step last = steps.back();
  steps.pop_back();
  if (!search.is_rough) steps = side_by_side(steps, trace.axes().size()).value_or(steps);
  steps.push_back(last);
  return stages_of(std::move(steps), trace.axes().size());
}

// One stage of a search in depth.
struct SearchLevel {
  std::deque<StepCode> codes;
  Inputs axes;     // It tries all values of these. Earlier levels have set the stage's others.
  Inputs carried;  // Later levels depend only on these.
  std::size_t cells = 0;
  std::size_t next_cell = 0;
  std::unordered_set<std::string> totals;  // It has gone on with these values of `carried`.
};

std::vector<SearchLevel> levels_for(const std::vector<Stage>& stages, const Search& search,
                                    Registers& registers) {
  std::vector<std::size_t> last_stage(registers.positions.size());
  for (std::size_t at = 0; at < stages.size(); ++at) {
    for (const std::size_t axis : stages[at].axes) last_stage[axis] = at;
  }
  std::vector<SearchLevel> levels(stages.size());
  std::set<std::size_t> kept_axes;
  for (std::size_t at = 0; at < stages.size(); ++at) {
    SearchLevel& level = levels[at];
    for (const Step& step : stages[at].steps) level.codes.emplace_back(registers.trace, step);
    for (const std::size_t axis : stages[at].axes) {
      if (search.only_at) {
        registers.move_to({axis}, (*search.only_at)[axis]);
      } else if (search.is_rough || kept_axes.insert(axis).second) {
        level.axes.push_back(axis);
      }
      if (last_stage[axis] == at) kept_axes.erase(axis);
    }
    level.cells = registers.cells_of(level.axes);
    level.carried = stages[at].carried;
    level.carried.insert(level.carried.end(), kept_axes.begin(), kept_axes.end());
    registers.trace.reading().spend_steps(10 * level.carried.size());
  }
  return levels;
}

}  // namespace

std::optional<Positions> find(Trace& trace, const Search& search) {
  constexpr std::size_t kStepsPerTotal = 100;  // This bounds their memory.
  const std::vector<Stage> stages = stages_for(trace, search);
  Registers registers(trace, stages);
  std::vector<SearchLevel> levels = levels_for(stages, search, registers);
  const auto passes = [&](StepCode& code) {
    const std::optional<Object>& value = registers.run(code);
    if (&code == &levels.back().codes.back()) return search.is_wanted(value);
    return code.step.result || (value && is_true(*value));
  };
  // What fits in one table may be searched without remembering all its totals.
  std::set<std::size_t> axes;
  for (const SearchLevel& level : levels) axes.insert(level.axes.begin(), level.axes.end());
  const bool fits = trace.reading().has_room_for(trace.axes_at({axes.begin(), axes.end()}));
  for (std::size_t at = 0;;) {
    SearchLevel& level = levels[at];
    if (level.next_cell == level.cells) {
      level.next_cell = 0;
      if (at-- == 0) return std::nullopt;
      continue;
    }
    registers.move_to(level.axes, level.next_cell++);
    if (!std::ranges::all_of(level.codes, passes)) continue;
    if (at + 1 == levels.size()) return registers.positions;
    std::string total = registers.fingerprint_of(level.carried);
    if (level.totals.contains(total)) continue;
    if (level.totals.size() < kMostTotals) {
      trace.reading().spend_steps(kStepsPerTotal);
      level.totals.insert(std::move(total));
    } else if (!fits) {
      throw too_many_totals(kMostTotals);
    }
    ++at;
  }
}

}  // namespace asymdpop::expression
