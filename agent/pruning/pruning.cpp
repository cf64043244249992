#include "agent/pruning/pruning.h"

#include <algorithm>
#include <utility>

#include "agent/core/tree_attempt.h"
#include "agent/pruning/pruned_node.h"

namespace asymdpop {
namespace {

// Its nodes never end by themselves. The coordinator gives tasks to the roots, and then halts all.
class PrunedAttempt : public TreeAttempt {
 public:
  PrunedAttempt(const AttemptSetup& setup, LocalPlan plan) : TreeAttempt(setup, std::move(plan)) {
    const bool is_site = std::ranges::any_of(
        plan_.seed.nodes(), [](const wire::SeedNode& node) { return !node.buckets().empty(); });
    if (is_site) setup.workspace.budget.reuse_freed_memory();
  }

  void take_task(const wire::Task& task) override {
    if (task.has_halt()) {
      halt_ = task.halt();
      return;
    }
    expect(find_node(task.root()) != nullptr,
           "it gives a task to a node that is not ready for one");
    prompt(task.root(), [&task](Node& node, Effects& effects) {
      static_cast<pruning::PrunedNode&>(node).take_task(task, effects);
    });
  }

 private:
  std::optional<wire::Report> make_report() const override {
    if (!halt_) return std::nullopt;
    wire::Report report;
    for (const NodePlan& planned : plan_.nodes) {
      const auto* node = static_cast<const pruning::PrunedNode*>(find_node(planned.rank));
      if (node != nullptr && halt_->wants_dead_ends()) node->add_dead_ends(report);
    }
    return report;
  }

  std::optional<wire::Task::Halt> halt_;
};

}  // namespace

Algorithm pruned_asymdpop_algorithm() {
  using namespace pruning;
  return {
      .traits = kPrunedAsymDpop,
      .message_types = {{kFunctions, "UTILSET", MessageRole::carries_tables},
                        {kTypeOf<wire::Spread>, "SPREAD", MessageRole::asks_bucket},
                        {kTypeOf<wire::Minima>, "MINIMA", MessageRole::answers_bucket},
                        {kTypeOf<wire::Cap>, "CAP", MessageRole::asks_bucket},
                        {kTypeOf<wire::Bounds>, "BOUNDS", MessageRole::answers_bucket},
                        {kTypeOf<wire::Candidates>, "CANDIDATES", MessageRole::asks_bucket},
                        {kTypeOf<wire::Slacks>, "SLACKS", MessageRole::answers_bucket},
                        {kTypeOf<wire::Smooth>, "SMOOTH", MessageRole::asks_bucket},
                        {kTypeOf<wire::Beliefs>, "BELIEFS", MessageRole::answers_bucket},
                        {kTypeOf<wire::Freed>, "FREED", MessageRole::asks_bucket},
                        {kTypeOf<wire::Outlook>, "OUTLOOK", MessageRole::answers_bucket},
                        {kTypeOf<wire::Beams>, "BEAMS", MessageRole::asks_bucket},
                        {kTypeOf<wire::Extended>, "EXTENDED", MessageRole::answers_bucket}},
      .make_node = make_node<PrunedNode>,
      .make_attempt = [](const AttemptSetup& setup, LocalPlan plan) -> std::unique_ptr<Attempt> {
        return std::make_unique<PrunedAttempt>(setup, std::move(plan));
      }};
}

}  // namespace asymdpop
