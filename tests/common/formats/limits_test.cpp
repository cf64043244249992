#include <algorithm>
#include <set>

#include "common/formats/output/tables.h"
#include "common/formats/write.h"
#include "common/problem/declaration.h"
#include "common/problem/share.h"
#include "common/problem/total_cost.h"
#include "tests/common/formats/support.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_model.h"
#include "tests/support/random_problem.h"

namespace asymdpop {
namespace {

using testing::HasSubstr;

std::string cost_as_text(Cost cost, const Problem& problem) {
  return cost == kForbidden ? "forbidden" : format_cost(cost, decimals_of(problem));
}

// The product's price of `problem` is the tests' own price of `truth`, at every assignment.
testing::AssertionResult agree(const Problem& problem, const Problem& truth) {
  std::vector<std::size_t> shape;
  for (const Variable& variable : truth.variables) shape.push_back(variable.domain->size());
  std::vector<std::size_t> positions(shape.size());
  do {
    google::protobuf::RepeatedPtrField<wire::Assigned> assignment;
    for (std::size_t index = 0; index < positions.size(); ++index) {
      wire::Assigned& assigned = *assignment.Add();
      assigned.set_variable(truth.variables[index].name);
      *assigned.mutable_value() = to_wire((*truth.variables[index].domain)[positions[index]]);
    }
    const std::string found =
        cost_as_text(total_cost(problem, positions_in(problem, assignment)), problem);
    const std::string expected = cost_as_text(true_cost(truth, positions), truth);
    if (found != expected) return testing::AssertionFailure() << found << ", not " << expected;
    next_cell(positions, shape);
  } while (std::ranges::max(positions) > 0);
  return testing::AssertionSuccess();
}

// `$` stands for the list of all variables.
std::string sum_file(std::string_view key, std::string_view body, int count) {
  std::string text = "domains: {d: {values: [0, 1, 2]}}\nvariables:\n";
  std::string names;
  for (int index = 0; index < count; ++index) {
    text += fmt::format("  h{}: {{domain: d}}\n", index);
    names += fmt::format("h{}, ", index);
  }
  text += fmt::format("constraints:\n  it:\n    owner: grid\n    {}: |\n      ", key);
  for (const char letter : body) {
    text +=
        letter == '$' ? "[" + names + "]" : (letter == '\n' ? "\n      " : std::string(1, letter));
  }
  return text + "\n";
}

constexpr Limits kAllBrokenUp{.whole_cells = 0};

TEST(Limits, AreFoundHoweverTheSumIsWritten) {
  const std::vector<std::tuple<std::string_view, std::string_view, std::size_t>> forms{
      {"require", "sum($) <= 7", 1},
      {"require", "not sum($) >= 7", 1},
      {"require", "4 < sum(0.25 * h for h in $) * 3", 1},
      {"require", "sum($[:3]) == sum($[3:]) + 1", 2},
      {"require", "3 <= sum(a * b for a, b in zip($, $[1:])) < 9", 2},
      {"require", "round(sum(0.1 * h for h in $), 1) <= 0.6", 1},
      {"require", "sum(0.1 * h for h in $) <= 0.65", 1},
      {"require", "sum(0.1 * h for h in $) <= 0.3", 1},
      {"require", "all(sum(7 for h in $ if h == t) <= 21 for t in range(3))", 3},
      {"require", "for t in range(3):\n  if $.count(t) > 3: return False\nreturn True", 3},
      {"require", "load = [0, 0, 0]\nfor h in $: load[h] += 2\nreturn max(load) <= 6", 3},
      {"function", "math.inf if sum($) > 7 else 0", 1},
      {"function", "n = 0\nfor h in $:\n  if h: n += 2\nif n > 6: return math.inf\nreturn n", 1},
      {"function", "sum(0.3 * max(0, sum(h == t for h in $) - 2) for t in range(3))", 3},
      {"function", "h0 - min(5 - sum($), 0) / 4", 1},
  };
  for (const auto& [key, body, count] : forms) {
    SCOPED_TRACE(body);
    const Problem wide = parse_problem(sum_file(key, body, 40), "f");
    EXPECT_EQ(terms_by_limit(wide).size(), count);
    EXPECT_FALSE(has_totals(wide));
    const Problem small = parse_problem(sum_file(key, body, 6), "f", {.limits = kAllBrokenUp});
    EXPECT_EQ(terms_by_limit(small).size(), count);
    EXPECT_TRUE(agree(small, parse_problem(sum_file(key, body, 6), "f")));
  }
}

TEST(Limits, SayWhatTheWholeTableSays) {
  int with_limits = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const std::string text = random_model(seed);
    const Problem whole = parse_problem(text, "f");
    const Problem read = parse_problem(text, "f", {.limits = kAllBrokenUp});
    const Problem searched = expression::for_search(read);
    ASSERT_FALSE(has_totals(searched)) << text;
    if (terms_by_limit(searched).empty() && seed % 8 != 0) continue;
    with_limits += terms_by_limit(searched).empty() ? 0 : 1;
    ASSERT_TRUE(agree(searched, whole)) << text;
  }
  EXPECT_GT(with_limits, 40);
}

TEST(Limits, LeaveASumAloneWhoseFloatsMeetItsBoundOnlySometimes) {
  const std::string text = sum_file("require", "sum(0.1 * h for h in $) <= 0.6", 6);
  const Problem read = parse_problem(text, "f", {.limits = kAllBrokenUp});
  EXPECT_TRUE(terms_by_limit(read).empty());
  EXPECT_TRUE(agree(expression::for_search(read), parse_problem(text, "f")));
}

TEST(Limits, HaveOneShapeWhateverTheirWeightsAndBounds) {
  for (const char* body :
       {"sum(w for h, w in zip($, [W] * 30) if h == 1) <= B", "sum(W if h else 3 for h in $) <= B",
        "n = 0\nfor h in $:\n  if h: n += W\nreturn n <= B",
        "n = [0, 0, 0]\nfor h in $: n[h] += W\nreturn max(n) <= B"}) {
    std::set<std::string> shapes;
    for (const auto& [weight, bound] :
         {std::pair{"0", "0"}, {"3", "7"}, {"2.5", "999"}, {"1", "-1"}}) {
      std::string text = body;
      text.replace(text.find('W'), 1, weight);
      text.replace(text.find('B'), 1, bound);
      shapes.insert(declare(parse_problem(sum_file("require", text, 30), "f")).SerializeAsString());
    }
    EXPECT_EQ(shapes.size(), 1) << body;
  }
}

TEST(Limits, CostTheSameAsChains) {
  int chained = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Problem problem = random_problem_with_limits(seed);
    ASSERT_TRUE(agree(problem, problem)) << seed;
    ASSERT_TRUE(agree(expression::with_running_totals(problem), problem)) << seed;
    // A recipe passes on the limits of its reading, so that even these small sums become chains.
    const Problem carrier =
        parse_problem(sum_file("require", "sum($) <= 99", 4), "f", {.limits = kAllBrokenUp});
    problem.functions.push_back({.name = "carrier",
                                 .costs = std::make_shared<Costs>(Costs{0, {0}}),
                                 .part_of = carrier.functions[0].part_of});
    const Problem tables = expression::with_running_totals(problem);
    chained += has_totals(tables) ? 1 : 0;
    ASSERT_TRUE(terms_by_limit(tables).empty());
    ASSERT_TRUE(agree(tables, problem)) << seed;
  }
  EXPECT_GT(chained, 40);
}

TEST(Limits, ASearchRefusesByNameWhatIsNeitherLimitNorTable) {
  const Problem problem = parse_problem(sum_file("function", "sum($) % 5", 30), "f");
  EXPECT_THAT([&] { expression::for_search(problem); },
              testing::ThrowsMessage<Error>(
                  testing::AllOf(HasSubstr("f:34: constraint 'it'"), HasSubstr("'sum <= bound'"))));
}

const std::string kStreet = R"(domains: {d: {values: [0, 1, 2]}}
variables: {a: {domain: d, cost_function: 2 * a}, b: {domain: d}, c: {domain: d}}
)";

const std::string kDeclared = kStreet + R"(resources:
  power: {owner: grid, periods: 3, capacity: [11, 7.5, 18]}
uses:
  car_a: {owner: a, resource: power, amount: 11 if a == period else 0}
  car_b: {owner: b, resource: power, amount: 7.5 * (b <= period <= c)}
constraints:
  no_worse: {owner: a, own_cost_at_most: 4.5}
  rent: {owner: a, function: 1.5 * b if b != 2 or c else math.inf}
  others: {owner: b, function: -3 * b - a}
)";

TEST(Resources, MeanWhatTheirExpressionsDo) {
  const Problem truth = parse_problem(kStreet + R"(constraints:
  power:
    require: all(11 * (a == t) + 7.5 * (b <= t <= c) <= [11, 7.5, 18][t] for t in range(3))
  no_worse: {require: 2 * a + 1.5 * b <= 4.5}
  rent: {function: 1.5 * b if b != 2 or c else math.inf}
  others: {function: -3 * b - a}
)",
                                      "f");
  const Problem problem = parse_problem(kDeclared, "f");
  EXPECT_TRUE(agree(problem, truth));
  EXPECT_TRUE(agree(expression::with_running_totals(problem), truth));
  for (const std::string format : {"yaml", "json", "xcsp"}) {
    EXPECT_TRUE(agree(parse_problem(write_problem(problem, format).text, "f"), truth)) << format;
  }
}

TEST(Resources, AUtilityIsBoundedFromBelow) {
  const std::string head = "objective: max\n" + kStreet + "constraints:\n";
  EXPECT_TRUE(agree(parse_problem(head + "  it: {owner: a, own_utility_at_least: 2}", "f"),
                    parse_problem(head + "  it: {require: 2 * a >= 2}", "f")));
}

TEST(Resources, EachPartyIsGivenOnlyItsOwnNumbers) {
  for (const Share& share : split_into_shares(parse_problem(kDeclared, "f"))) {
    const std::string text = write_yaml(share.problem, SharedParts::as_tables);
    EXPECT_EQ(text.find("capacity") != std::string::npos, share.agent == "grid") << text;
    EXPECT_EQ(text.find("11 if") != std::string::npos, share.agent == "a") << text;
    EXPECT_EQ(text.find("7.5 *") != std::string::npos, share.agent == "b") << text;
    const Problem again = parse_problem(text + "party: {name: " + share.agent + "}", "f");
    EXPECT_THAT(functions_of(again),
                testing::UnorderedElementsAreArray(functions_of(share.problem)));
  }
}

TEST(Resources, SlipsAreRefused) {
  const std::string power = "resources: {power: {owner: grid, periods: 2, capacity: 4}}\n";
  expect_refused(
      {{"resources: {power: {owner: grid}}", "capacity"},
       {"resources: {power: {owner: grid, capacity: lots}}", "not a finite number"},
       {"resources: {power: {owner: grid, periods: 0, capacity: 1}}", "'periods' cannot be '0'"},
       {"resources: {power: {owner: grid, periods: 3, capacity: [1, 2]}}", "one for each period"},
       {"resources: {power: {owner: grid, capacity: 1e13}}", "room for 12 digits"},
       {power + "uses: {car: {owner: a, resource: pwoer, amount: 1}}", "did you mean 'power'"},
       {power + "uses: {car: {resource: power, amount: 1}}", "owner"},
       {power + "uses: {car: {owner: a, resource: power, amount: 1 / period}}", "f:4: use 'car'"},
       {power + "uses: {car: {owner: a, resource: power, amount: math.inf}}", "finite amount"},
       {"party: {name: a}\nresources: {power: {owner: grid}}\n"
        "uses: {car: {owner: a, resource: power, amount: a}}",
        "grid declares no capacity"},
       {"constraints: {it: {own_cost_at_most: 3}}", "give it an 'owner'"},
       {"constraints: {it: {owner: a, own_utility_at_least: 3}}", "write 'own_cost_at_most'"},
       {"constraints: {it: {owner: a, own_cost_at_most: 3, function: a}}", "'function'"}},
      kStreet);
}

TEST(Limits, OfAWeightedSumAreWrittenAsTheirTerms) {
  const std::string text = R"(<instance><presentation format="XCSP 2.1"/>
<domains><domain name="d">0..2</domain></domains><variables>
<variable name="a" domain="d"/><variable name="b" domain="d"/><variable name="c" domain="d"/>
<variable name="e" domain="d"/></variables><constraints>
<constraint name="it" scope="a b c e" reference="global:weightedSum">
<parameters>[ {2 a} {3 b} {-1 c} {4 e} ] <eq/> 6</parameters></constraint></constraints></instance>)";
  const Problem read = parse_problem(text, "f", {.limits = kAllBrokenUp});
  for (const std::string& written : {write_yaml(read), write_json(read)}) {
    const Problem again = parse_problem(written, "f");
    EXPECT_EQ(terms_by_limit(again).size(), 2);
    EXPECT_TRUE(agree(again, parse_problem(text, "f")));
    EXPECT_TRUE(agree(expression::with_running_totals(again), parse_problem(text, "f")));
  }
}

}  // namespace
}  // namespace asymdpop
