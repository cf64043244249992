// The claims and worked examples of Deng et al., "AsymDPOP" (arXiv 1905.11828), one by one.

#include <gmock/gmock.h>

#include <map>
#include <set>

#include "coordinator/core/outcome.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

// Values by the number in a variable's name.
using Values = std::map<int, std::uint32_t>;

// A run from the root x1, with its algorithm's messages written down.
class Transcript {
 public:
  Transcript(Problem problem, const std::string& algorithm, std::uint32_t kp = 3,
             std::uint64_t delivery_seed = 0)
      : problem_(std::move(problem)) {
    SimulationOptions options{.delivery_seed = delivery_seed};
    options.settings.set_algorithm(algorithm);
    options.settings.set_kp(kp);
    options.settings.set_tree_by_degree(true);
    options.settings.set_root("x1");
    options.on_to_agent = [this](const std::string&, wire::ToAgent& message) {
      for (const wire::SeedVariable& known : message.seed().variables()) {
        numbers_[known.rank()] = std::stoi(known.variable().name().substr(1));
      }
    };
    options.on_peer_message = [this](const std::string&, const std::string&, PeerMessage& message) {
      if (message.head.type() != 0) messages_.push_back(message);
    };
    outcome_ = simulate(problem_, options).outcome;
  }

  const Problem& problem() const { return problem_; }
  const wire::Outcome& outcome() const { return outcome_; }

  // Such as "4>3 u34 u245" or "1>2 x1 x2 x4", in the order of delivery.
  std::vector<std::string> lines() const {
    std::vector<std::string> all;
    for (const PeerMessage& message : messages_) {
      std::set<std::string> items;
      for (const Table& table : message.tables) items.insert(name_of(table));
      for (const Rank rank : message.head.assigned_variables()) {
        items.insert(fmt::format("x{}", numbers_.at(rank)));
      }
      all.push_back(
          fmt::format("{}>{}", numbers_.at(message.head.from()), numbers_.at(message.head.to())));
      for (const std::string& item : items) all.back() += " " + item;
    }
    return all;
  }

  // The variables of the tables that each agent sent, and the agent's parent.
  std::map<int, std::pair<int, std::set<int>>> sent_upwards() const {
    std::map<int, std::pair<int, std::set<int>>> sent;
    for (const PeerMessage& message : messages_) {
      for (const Table& table : message.tables) {
        auto& [parent, variables] = sent[numbers_.at(message.head.from())];
        parent = numbers_.at(message.head.to());
        for (const Rank rank : table.scope()) variables.insert(numbers_.at(rank));
      }
    }
    return sent;
  }

  // Compares each cell of the table that `sender` sent with `formula`.
  void expect_table(int sender, const std::string& name,
                    const std::function<Cost(const Values&)>& formula) const {
    for (const PeerMessage& message : messages_) {
      for (const Table& table : message.tables) {
        if (numbers_.at(message.head.from()) != sender || name_of(table) != name) continue;
        for (std::uint64_t cell = 0; cell < table.cell_count(); ++cell) {
          EXPECT_EQ(table.cost(cell), formula(values_at(table, cell))) << name << " of a" << sender;
        }
        return;
      }
    }
    FAIL() << "a" << sender << " sent no " << name;
  }

  void expect_values_are_the_answer() const {
    for (const PeerMessage& message : messages_) {
      for (int i = 0; i < message.head.assigned_variables_size(); ++i) {
        const int number = numbers_.at(message.head.assigned_variables(i));
        EXPECT_EQ(message.head.assigned_values(i),
                  outcome_.assignment(number - 1).value().integer());
      }
    }
  }

  // The sum of the functions with these indices: 41 is f41.
  Cost sum(std::initializer_list<int> functions, const Values& values) const {
    Cost total = 0;
    for (const int indices : functions) {
      const int own = indices / 10;
      const int other = indices % 10;
      const auto function =
          std::ranges::find(problem_.functions, fmt::format("f{}_{}", own, other), &Function::name);
      total += function->costs->units[values.at(own) * 3 + values.at(other)];
    }
    return total;
  }

 private:
  std::string name_of(const Table& table) const {
    std::set<int> numbers;
    for (const Rank rank : table.scope()) numbers.insert(numbers_.at(rank));
    std::string name = "u";
    for (const int number : numbers) name += std::to_string(number);
    return name;
  }

  Values values_at(const Table& table, std::uint64_t cell) const {
    Values values;
    for (const Dimension& one : table.dimensions) {
      values[numbers_.at(one.variable)] = cell / table.stride(one.variable) % one.size;
    }
    return values;
  }

  Problem problem_;
  std::map<Rank, int> numbers_;
  std::vector<PeerMessage> messages_;
  wire::Outcome outcome_;
};

Cost min_over(int variable, Values values, const std::function<Cost(const Values&)>& formula) {
  Cost least = kForbidden;
  for (values[variable] = 0; values[variable] < 3; ++values[variable]) {
    least = std::min(least, formula(values));
  }
  return least;
}

TEST(Paper, ExampleA1) {
  const Transcript run(graph_problem({{1, 2}, {2, 3}, {2, 4}, {1, 4}}, 3), "gnle");
  // The paper's text has x3 in the root's VALUE, which the root cannot know; x4 is meant.
  EXPECT_THAT(run.lines(), UnorderedElementsAre("3>2 u23", "4>2 u124", "2>1 u124", "1>2 x1 x2 x4",
                                                "2>3 x2 x3", "2>4 x1 x2 x4"));
  run.expect_table(3, "u23", [&](const Values& x) { return run.sum({32}, x); });
  run.expect_table(4, "u124", [&](const Values& x) { return run.sum({41, 42}, x); });
  run.expect_table(2, "u124", [&](const Values& x) {
    return run.sum({21, 41, 42, 24}, x) + min_over(3, x, [&](const Values& y) {
             return run.sum({23, 32}, y);
           });
  });
  run.expect_values_are_the_answer();
  EXPECT_TRUE(is_optimal(run.problem(), run.outcome()));
}

TEST(Paper, ExampleB2) {
  const Edges figure_13{{1, 2}, {2, 3}, {3, 4}, {4, 5}, {1, 3}, {2, 4}, {2, 5}};
  const Transcript run(graph_problem(figure_13, 3), "asymdpop");
  EXPECT_THAT(run.lines(),
              ElementsAre("5>4 u245", "4>3 u245 u34", "3>2 u123 u245 u34", "2>1 u123",
                          "1>2 x1 x2 x3", "2>3 x1 x2 x3 x4 x5", "3>4 x2 x3 x4 x5", "4>5 x2 x4 x5"));
  run.expect_table(5, "u245", [&](const Values& x) { return run.sum({54, 52}, x); });
  run.expect_table(4, "u245", [&](const Values& x) { return run.sum({54, 52, 45, 42}, x); });
  run.expect_table(4, "u34", [&](const Values& x) { return run.sum({43}, x); });
  run.expect_table(3, "u245", [&](const Values& x) { return run.sum({54, 52, 45, 42}, x); });
  run.expect_table(3, "u34", [&](const Values& x) { return run.sum({43, 34}, x); });
  run.expect_table(3, "u123", [&](const Values& x) { return run.sum({32, 31}, x); });
  // The paper eliminates x4 from u24 and u34 separately; it must leave their sum.
  run.expect_table(2, "u123", [&](const Values& x) {
    const auto u24_and_u34 = [&](const Values& y) {
      return run.sum({43, 34}, y) + min_over(5, y, [&](const Values& z) {
               return run.sum({54, 52, 45, 42, 25, 24}, z);
             });
    };
    return run.sum({32, 31, 23, 21}, x) + min_over(4, x, u24_and_u34);
  });
  run.expect_values_are_the_answer();
  EXPECT_TRUE(is_optimal(run.problem(), run.outcome()));
}

TEST(Paper, Theorem1AUtilHasTheSeparatorTheInterfaceDescendantsAndTheSender) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Edges edges = random_edges(9, 0.2, seed);
    const auto sent = Transcript(graph_problem(edges, 2), "gnle", 3, seed).sent_upwards();
    ASSERT_EQ(sent.size(), 8U);
    const auto is_within = [&sent](int agent, int top) {
      while (agent != top && agent != 1) agent = sent.at(agent).first;
      return agent == top;
    };
    for (const auto& [agent, message] : sent) {
      // An edge that leaves the subtree joins the agent or an interface descendant to the
      // separator.
      std::set<int> expected{agent};
      for (const auto& [one, other] : edges) {
        if (is_within(one, agent) != is_within(other, agent)) expected.insert({one, other});
      }
      EXPECT_EQ(message.second, expected) << "seed " << seed << ", a" << agent;
    }
  }
}

TEST(Paper, Figure5NeedsThreeDimensionsWithTableSetsAndAllWithout) {
  constexpr int kChain = 9;
  // The extra leaf raises the degree of x2, so that the search follows the chain from its start.
  Edges figure_5{{1, 2}, {2, kChain + 1}};
  for (int agent = 3; agent <= kChain; ++agent) {
    figure_5.insert(figure_5.end(), {{agent - 1, agent}, {1, agent}});
  }
  const Transcript sets(graph_problem(figure_5, 3), "asymdpop");
  for (int agent = 2; agent <= kChain; ++agent) {
    EXPECT_EQ(sets.sent_upwards().at(agent).first, agent - 1);
  }
  EXPECT_EQ(total_counters(sets.outcome()).max_table_dims(), 3U);
  EXPECT_TRUE(is_optimal(sets.problem(), sets.outcome()));
  const Transcript joined(sets.problem(), "gnle");
  EXPECT_EQ(total_counters(joined.outcome()).max_table_dims(), static_cast<unsigned>(kChain));
}

TEST(Paper, LargerBatchesTradeOperationsForSmallerTables) {
  const Problem problem = graph_problem(random_edges(12, 0.25, 1), 3);
  const auto counters = [&problem](std::uint32_t ke) {
    SimulationOptions options;
    options.settings.set_tree_by_degree(true);
    options.settings.set_kp(2);
    options.settings.set_ke(ke);
    return total_counters(simulate(problem, options).outcome);
  };
  EXPECT_LT(counters(1).nclo(), counters(kAll).nclo());
  EXPECT_GT(counters(1).max_table_dims(), counters(kAll).max_table_dims());
}

}  // namespace
}  // namespace asymdpop
