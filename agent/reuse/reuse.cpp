#include "agent/reuse/reuse.h"

#include <utility>

#include "agent/conditioning/conditioning.h"
#include "agent/core/tree_attempt.h"
#include "agent/reuse/reusing_node.h"

namespace asymdpop {
namespace {

// Once it is resumed, it reports whenever nodes have chosen again. The coordinator can tell from
// whom they have woken when all is over.
class ReusingAttempt : public TreeAttempt {
 public:
  ReusingAttempt(const AttemptSetup& setup, LocalPlan plan) : TreeAttempt(setup, std::move(plan)) {
    expect(!plan_.knows_cut_variable, "it asks to keep tables that are cut");
  }

  bool can_resume() const override { return has_reported_; }

  void begin_round() override {
    is_resumed_ = true;
    reset_counters();
  }

  void log_positions() const override {
    for (const NodePlan& planned : plan_.nodes)
      setup_.log.position(node_at(planned.rank).position(), plan_);
  }

  void resume(const wire::Resume& request) override {
    LocalPlan renewed =
        read_seed(plan_.seed, setup_.share, setup_.algorithm.traits, setup_.workspace);
    for (NodePlan& planned : renewed.nodes) {
      prompt(planned.rank, [&](Node& node, Effects& effects) {
        static_cast<ReusingNode&>(node).renew(std::move(planned.functions), request.sources(),
                                              effects);
      });
    }
  }

 private:
  const ReusingNode& node_at(Rank rank) const {
    return *static_cast<ReusingNode*>(find_node(rank));
  }

  void take_results(Rank rank, const Effects& effects) override {
    if (is_resumed_ && effects.value) {
      if (std::exchange(has_reported_, false)) news_.Clear();
      forget_results(rank);
      news_.add_decided(rank);
      if (node_at(rank).has_turned()) news_.add_turned(rank);
      for (const auto& [child, values] : effects.messages) news_.add_woken(child);
    }
    TreeAttempt::take_results(rank, effects);
  }

  std::optional<wire::Report> make_report() const override {
    std::optional<wire::Report> report = TreeAttempt::make_report();
    if (!report) return report;
    report->MergeFrom(news_);
    for (const NodePlan& planned : plan_.nodes) {
      report->set_optimum(add_costs(report->optimum(), node_at(planned.rank).unsent_cost()));
    }
    return report;
  }

  bool is_resumed_ = false;
  wire::Report news_;
};

}  // namespace

Algorithm with_reuse(Algorithm inference) {
  inference.traits.can_reuse = true;
  inference.make_node = [](const NodeSetup& setup) {
    if (setup.plan.seed.reuses()) return make_node<ReusingNode>(setup);
    return make_inference_node(setup, setup.node.functions);
  };
  inference.make_attempt = [](const AttemptSetup& setup,
                              LocalPlan plan) -> std::unique_ptr<Attempt> {
    if (plan.seed.reuses()) return std::make_unique<ReusingAttempt>(setup, std::move(plan));
    return std::make_unique<TreeAttempt>(setup, std::move(plan));
  };
  return inference;
}

}  // namespace asymdpop
