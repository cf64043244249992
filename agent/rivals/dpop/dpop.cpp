#include "agent/rivals/dpop/dpop.h"

#include <algorithm>
#include <map>
#include <utility>

#include "agent/asymdpop/asymdpop.h"
#include "agent/conditioning/conditioning.h"

namespace asymdpop {
namespace {

constexpr std::uint32_t kFunctions = kFirstOwnType;

// A node that hands its functions down, collects those from above, and then does plain inference.
class DpopNode : public Node {
 public:
  explicit DpopNode(const NodeSetup& setup) : setup_(setup) {}

  void start(Effects& effects) override {
    std::map<Rank, Message> handed_down;
    for (const HeldFunction& function : setup_.node.functions) {
      const Scope scope = function.table.scope();
      if (scope.empty() || scope.deepest() <= setup_.position.self) {
        functions_.push_back(function);
        continue;
      }
      Message& message = handed_down[scope.deepest()];
      message.type = kFunctions;
      message.tables.push_back(function.table);
      if (!setup_.plan.hosts(scope.deepest())) {
        setup_.meters.disclosure.reveal_all(function);
      }
    }
    for (auto& [lowest, message] : handed_down) effects.send(lowest, std::move(message));
    infer_if_complete(effects);
  }

  void receive(Rank from, Message message, Effects& effects) override {
    if (inference_) return inference_->receive(from, std::move(message), effects);
    for (const Table& table : message.tables) {
      for (const Dimension& dimension : table.dimensions) {
        expect(dimension.size == setup_.plan.domain_size(dimension.variable),
               "it hands down only part of a function");
        expect(setup_.plan.facts.is_cut(dimension.variable) ||
                   setup_.plan.facts.site[dimension.variable] <= setup_.position.self,
               "it hands down a function that belongs further down");
      }
    }
    expect(message.type == kFunctions &&
               std::ranges::count(setup_.node.function_senders, from) == 1 &&
               std::ranges::none_of(message.tables, &Table::padded) &&
               given_.emplace(from, std::move(message.tables)).second,
           "it comes out of turn");
    infer_if_complete(effects);
  }

  bool is_ready_for(const Message& message) const override {
    return inference_ || message.type != kUtil;
  }

 private:
  void infer_if_complete(Effects& effects) {
    if (given_.size() < setup_.node.function_senders.size()) return;
    for (auto& [sender, tables] : std::exchange(given_, {})) {
      for (Table& table : tables) functions_.push_back({std::move(table)});
    }
    inference_ = make_inference_node(setup_, std::move(functions_));
    inference_->start(effects);
  }

  NodeSetup setup_;
  std::vector<HeldFunction> functions_;
  std::map<Rank, std::vector<Table>> given_;
  std::unique_ptr<Node> inference_;
};

}  // namespace

Algorithm dpop_algorithm() {
  Algorithm dpop = inference_algorithm(kGnle, "UTIL");
  dpop.traits.name = "dpop";
  dpop.traits.reach = Reach::neighbours;
  dpop.traits.function_path = FunctionPath::handed_down;
  dpop.message_types.push_back({kFunctions, "FUNCTIONS", MessageRole::prepares});
  dpop.make_node = make_node<DpopNode>;
  return dpop;
}

}  // namespace asymdpop
