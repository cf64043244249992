#include "common/expression/splitting/search.h"

#include <algorithm>
#include <deque>
#include <set>
#include <unordered_set>

#include "common/expression/splitting/automaton.h"
#include "common/expression/splitting/step_runner.h"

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

class Searcher {
 public:
  Searcher(Trace& trace, const Search& search)
      : trace_(trace),
        search_(search),
        stages_(stages_for(trace, search)),
        levels_(stages_.size()),
        registers_(registers_for(trace, stages_)),
        positions_(search.only_at.value_or(Positions(trace.axes().size()))) {
    std::vector<std::size_t> last_stage(positions_.size());
    for (std::size_t at = 0; at < stages_.size(); ++at) {
      for (const std::size_t axis : stages_[at].axes) last_stage[axis] = at;
    }
    std::set<std::size_t> all_axes;
    std::set<std::size_t> kept_axes;
    for (std::size_t at = 0; at < stages_.size(); ++at) {
      Level& level = levels_[at];
      for (const Step& step : stages_[at].steps) level.runners.emplace_back(trace, step);
      for (const std::size_t axis : stages_[at].axes) {
        move(axis, positions_[axis]);
        all_axes.insert(axis);
        if (search.only_at) continue;
        if (search.is_rough || kept_axes.insert(axis).second) level.axes.push_back(axis);
        if (last_stage[axis] == at) kept_axes.erase(axis);
      }
      level.cells = cells_of_stage(trace, level.axes);
      level.carried = stages_[at].carried;
      level.carried.insert(level.carried.end(), kept_axes.begin(), kept_axes.end());
      trace.reading().spend_steps(10 * level.carried.size());
    }
    fits_a_table_ = trace.reading().has_room_for(trace.axes_at({all_axes.begin(), all_axes.end()}));
  }

  std::optional<Positions> run() {
    for (std::size_t at = 0;;) {
      Level& level = levels_[at];
      if (level.next_cell == level.cells) {
        level.next_cell = 0;
        if (at-- == 0) return std::nullopt;
      } else if (passes_next_cell(level)) {
        if (at + 1 == levels_.size()) return positions_;
        if (has_new_total(level)) ++at;
      }
    }
  }

 private:
  struct Level {
    std::deque<StepRunner> runners;
    Inputs axes;     // It tries all values of these.
    Inputs carried;  // Later levels depend only on these.
    std::size_t cells = 0;
    std::size_t next_cell = 0;
    std::unordered_set<std::string> totals;
  };

  void move(std::size_t axis, std::size_t position) {
    registers_[axis] = to_object((*trace_.axes()[axis]->domain)[positions_[axis] = position]);
  }

  bool passes_next_cell(Level& level) {
    std::size_t rest = level.next_cell++;
    for (const std::size_t axis : level.axes) {
      const std::size_t size = trace_.axes()[axis]->domain->size();
      move(axis, rest % size);
      rest /= size;
    }
    for (StepRunner& runner : level.runners) {
      std::optional<Object> value = runner.run(registers_);
      if (&runner == &levels_.back().runners.back()) return search_.is_wanted(value);
      if (runner.step().result) {
        registers_[*runner.step().result] = std::move(value);
      } else if (!value || !is_true(*value)) {
        return false;
      }
    }
    return true;
  }

  bool has_new_total(Level& level) {
    constexpr std::size_t kStepsPerTotal = 100;  // This bounds their memory.
    std::string total = fingerprint_of(trace_, registers_, level.carried);
    if (level.totals.contains(total)) return false;
    if (level.totals.size() < kMostTotals) {
      trace_.reading().spend_steps(kStepsPerTotal);
      level.totals.insert(std::move(total));
    } else if (!fits_a_table_) {
      throw too_many_totals(kMostTotals);
    }
    return true;
  }

  Trace& trace_;
  const Search& search_;
  std::vector<Stage> stages_;
  std::vector<Level> levels_;
  Registers registers_;
  Positions positions_;
  bool fits_a_table_ = false;
};

}  // namespace

std::optional<Positions> find(Trace& trace, const Search& search) {
  return Searcher(trace, search).run();
}

}  // namespace asymdpop::expression
