#include "coordinator/planner/refusal.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "common/base/text.h"
#include "common/tree/schedule.h"

namespace asymdpop {
namespace {

enum class Remedy {
  more_memory,
  any_root,
  planned_tree,
  other_algorithm,
  least_ke,
  least_kp,
  force
};
using Remedies = std::vector<Remedy>;

// Returns the changes that are open to the user, with those that ask most of the user first.
Remedies open_remedies(const PlanRequest& request) {
  const wire::Settings& settings = request.settings;
  Remedies open{Remedy::more_memory};
  if (!settings.root().empty()) open.push_back(Remedy::any_root);
  if (settings.tree_by_degree()) open.push_back(Remedy::planned_tree);
  if (request.algorithm.stand_in != nullptr) open.push_back(Remedy::other_algorithm);
  if (settings.ke() > 1) open.push_back(Remedy::least_ke);
  if (settings.kp() > 2) open.push_back(Remedy::least_kp);
  return open;
}

// Says what it takes to run `plan`, which was made for the largest of machines.
std::string memory_advice(const Plan& plan, const wire::Settings& settings) {
  // The limit must also cover the kernel's buffers, and a longer search may end on another tree.
  constexpr double kMargin = 1.25;
  constexpr double kMebibyte = 1 << 20;
  const double for_host = kMargin * plan.forecast.host_table_bytes;
  const bool shares_host = settings.host_memory() != 0;
  const bool outgrows_host = shares_host && for_host > static_cast<double>(settings.host_memory());
  const double limit = std::max(kMargin * plan.peak_memory_bytes(), outgrows_host ? for_host : 0);
  const std::string option = fmt::format("--memory-limit {:.0f}M", std::ceil(limit / kMebibyte));
  if (outgrows_host) return option + " on a machine with that much memory";
  return shares_host ? option : option + " for every party";
}

// Finds advice by planning again with other settings.
class Adviser {
 public:
  Adviser(const PlanRequest& request, const MakeDraft& make_draft, WorkBudget& budget)
      : request_(request), make_draft_(make_draft), budget_(budget) {}

  // Tries all remedies at once, then leaves out each one that the run can do without.
  std::string advice() {
    const Remedies open = open_remedies(request_);
    std::optional<Plan> accepted = try_with(open);
    if (!accepted) return "smaller domains or fewer constraints";
    Remedies needed = open;
    for (const Remedy remedy : open) {
      Remedies fewer = needed;
      std::erase(fewer, remedy);
      if (fewer.empty()) break;
      if (std::optional<Plan> plan = try_with(fewer)) {
        accepted = std::move(plan);
        needed = std::move(fewer);
      }
    }
    std::vector<std::string> options;
    for (const Remedy remedy : needed) options.push_back(describe(remedy, *accepted));
    return list_names(options);
  }

  // Returns the plan that the remedies lead to, if it would be accepted.
  std::optional<Plan> try_with(const Remedies& remedies) {
    constexpr double kMostTrialSeconds = 0.5;
    constexpr double kMostTrialShare = 0.3;
    if (budget_.should_stop()) return std::nullopt;
    std::vector<Member> members(request_.members.begin(), request_.members.end());
    wire::Settings settings = request_.settings;
    PlanRequest varied{members, settings, request_.algorithm, request_.cell_bytes};
    for (const Remedy remedy : remedies) apply(remedy, members, settings, varied.algorithm);
    WorkBudget trial =
        budget_.part(std::min(kMostTrialSeconds, kMostTrialShare * budget_.seconds_left()));
    try {
      Draft draft = make_draft_(varied, trial);
      if (draft.obstacle == Draft::Obstacle::none) return std::move(draft.plan);
    } catch (const Error&) {
      // Settings that do not suit the problem are no remedy.
    }
    return std::nullopt;
  }

 private:
  static void apply(Remedy remedy, std::vector<Member>& members, wire::Settings& settings,
                    AlgorithmTraits& algorithm) {
    switch (remedy) {
      case Remedy::more_memory:
        for (Member& member : members) member.memory_limit = kLargestMachineBytes;
        settings.clear_memory_limit();
        if (settings.host_memory() != 0) settings.set_host_memory(kLargestMachineBytes);
        return;
      case Remedy::any_root:
        return settings.clear_root();
      case Remedy::planned_tree:
        return settings.set_tree_by_degree(false);
      case Remedy::other_algorithm:
        algorithm = *algorithm.stand_in;
        return;
      case Remedy::least_ke:
        return settings.set_ke(1);
      case Remedy::least_kp:
        return settings.set_kp(2);
      case Remedy::force:
        return settings.set_force(true);
    }
  }

  std::string describe(Remedy remedy, const Plan& accepted) const {
    switch (remedy) {
      case Remedy::more_memory:
        return memory_advice(accepted, request_.settings);
      case Remedy::any_root:
        return "leaving out --root";
      case Remedy::planned_tree:
        return "--tree planned";
      case Remedy::other_algorithm:
        return fmt::format("--algorithm {}", accepted.algorithm().name);
      case Remedy::least_ke:
        return "--ke 1";
      case Remedy::least_kp:
        return "--kp 2";
      case Remedy::force:
        return "--force";
    }
    return {};
  }

  const PlanRequest& request_;
  const MakeDraft& make_draft_;
  WorkBudget& budget_;
};

}  // namespace

Error explain_refusal(const PlanRequest& request, const Draft& refused, const MakeDraft& make_draft,
                      WorkBudget& budget) {
  if (refused.obstacle == Draft::Obstacle::planning_work) {
    return too_large(
        "this problem is too large to plan in {}; try fewer variables or constraints, or pass "
        "--force to plan for longer",
        format_duration(request.most_planning_seconds));
  }
  Adviser adviser(request, make_draft, budget);
  const std::string advice = adviser.advice();
  if (refused.obstacle == Draft::Obstacle::hopeless) {
    return too_large("this run would visit more than {} cells, which no machine can; try {}",
                     format_count(kHopelessCells), advice);
  }
  const Forecast& forecast = refused.plan.forecast;
  const std::string most_bytes = format_bytes(
      std::ranges::max(forecast.agents, {}, &Forecast::Agent::peak_table_bytes).peak_table_bytes);
  if (refused.obstacle == Draft::Obstacle::memory) {
    return too_large(
        "the tables do not fit in memory: one agent needs {} for them, and all together {}; try {}",
        most_bytes, format_bytes(forecast.host_table_bytes), advice);
  }
  const bool can_be_forced = refused.tables_fit || adviser.try_with({Remedy::force});
  return too_large(
      "this run would take {} {}: it visits {} cells, and one agent's tables take {}; try {}{}",
      refused.tables_fit ? "about" : "more than", format_duration(forecast.seconds),
      format_count(forecast.cells_visited), most_bytes, advice,
      can_be_forced ? ", or pass --force to run it anyway" : "");
}

}  // namespace asymdpop
