#include <algorithm>
#include <map>

#include "common/formats/output/tables.h"
#include "common/formats/write.h"
#include "common/problem/declaration.h"
#include "common/problem/total_cost.h"
#include "tests/common/formats/support.h"
#include "tests/support/random_model.h"

namespace asymdpop {
namespace {

std::string price_of(const Problem& problem, const Problem& whole,
                     const std::vector<std::size_t>& positions) {
  google::protobuf::RepeatedPtrField<wire::Assigned> assignment;
  for (std::size_t index = 0; index < positions.size(); ++index) {
    wire::Assigned& assigned = *assignment.Add();
    assigned.set_variable(whole.variables[index].name);
    *assigned.mutable_value() = to_wire((*whole.variables[index].domain)[positions[index]]);
  }
  const Cost cost = total_cost(problem, positions_in(problem, assignment));
  return cost == kForbidden ? "forbidden" : format_cost(cost, decimals_of(problem));
}

std::size_t total_count(const Problem& problem) {
  return std::ranges::count(problem.variables, true, &Variable::is_total);
}

TEST(Splitting, EveryAssignmentCostsWhatItDoesInTheWholeTable) {
  int chained = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const std::string text = random_model(seed);
    const Problem whole = parse_as_tables(text, "f");
    const Problem split = parse_as_tables(text, "f", {.limits = {.whole_cells = 0}});
    ASSERT_EQ(total_count(whole), 0);
    chained += total_count(split) > 0 ? 1 : 0;
    const std::vector<std::size_t> shape(5, 3);
    std::vector<std::size_t> positions(5);
    for (int cell = 0; cell < 243; ++cell, next_cell(positions, shape)) {
      ASSERT_EQ(price_of(split, whole, positions), price_of(whole, whole, positions)) << text;
    }
  }
  EXPECT_GT(chained, 350);
}

// With `pad`, the whole table is over the limit, so the constraint cannot fall back on it.
TEST(Splitting, FailsJustWhereTheWholeTableDoes) {
  std::map<Status, int> outcomes;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const auto read = [seed](std::string_view pad, std::size_t whole_cells, Problem& problem) {
      try {
        problem = parse_as_tables(
            fmt::format("domains: {{d: {{values: [0, 1, 2]}}, e: {{values: [{}]}}}}\n"
                        "variables: {{p: &d {{domain: d}}, q: *d, r: *d, s: *d, u: *d, pad: "
                        "{{domain: e}}}}\n"
                        "constraints:\n  it:\n    variables: [p, q, r, s, u, pad]\n    {}\n",
                        pad, random_hazard(seed)),
            "f", {.limits = {.table_cells = 10'000, .whole_cells = whole_cells}});
        return Status::optimal;
      } catch (const Error& error) {
        return error.status();
      }
    };
    SCOPED_TRACE(random_hazard(seed));
    Problem whole;
    Problem split;
    const Status expected = read("0", 10'000, whole);
    ASSERT_EQ(read("0 .. 99", 0, split), expected);
    ++outcomes[expected];
    std::vector<std::size_t> positions(6);
    for (int cell = 0; expected == Status::optimal && cell < 243;
         ++cell, next_cell(positions, {3, 3, 3, 3, 3, 1})) {
      ASSERT_EQ(price_of(split, whole, positions), price_of(whole, whole, positions));
    }
  }
  EXPECT_GT(outcomes[Status::optimal], 300);
  EXPECT_GT(outcomes[Status::bad_input], 300);
}

// `$` stands for the list of all variables.
std::string model(std::string_view key, std::string_view body, int count = 40,
                  std::string_view values = "0 .. 3") {
  std::string text = fmt::format("domains: {{d: {{values: [{}]}}}}\nvariables:\n", values);
  std::string names;
  for (int index = 0; index < count; ++index) {
    text += fmt::format("  h{}: {{domain: d}}\n", index);
    names += fmt::format("h{}, ", index);
  }
  text += fmt::format("constraints:\n  limit:\n    owner: grid\n    {}: |\n      ", key);
  for (const char letter : body) {
    text +=
        letter == '$' ? "[" + names + "]" : (letter == '\n' ? "\n      " : std::string(1, letter));
  }
  return text + "\n";
}

std::size_t largest_table(const Problem& problem) {
  std::size_t largest = 0;
  for (const Function& function : problem.functions) {
    largest = std::max(largest, function.costs->units.size());
  }
  return largest;
}

TEST(Splitting, FindsTheSumHoweverItIsWritten) {
  const std::vector<std::pair<std::string_view, std::string_view>> forms{
      {"require", "sum($) <= 7"},
      {"require", "3 <= sum(2 * h for h in $) <= 14"},
      {"require", "all(sum(h == t for h in $) <= 12 for t in range(4))"},
      {"require", "not any($.count(t) > 12 for t in range(4))"},
      {"require", "max(len([h for h in $ if h == t]) for t in range(4)) < 13"},
      {"require", "all(sum(s <= t < s + 2 for s in $) <= 12 for t in range(5))"},
      {"require", "sum($[:20]) - sum($[20:]) == 0 and sum($[:20]) < 9"},
      {"require", "h0 == 0 or 3 in $"},
      {"require", "h0 != 0 and sum($) / h0 <= 4"},
      {"require", "sum((10_000 + i * 37_013 % 90_000) * h for i, h in enumerate($)) <= 45_000"},
      {"require", "all(h0 != t for t in range(5, 605)) and sum($) > 3"},
      {"function",
       "max((h for h in $ if h != 3), default=0) + (5 if [h for h in $ if h == 1] else 0)"},
      {"require",
       "for t in range(4):\n    if sum(1 for h in $ if h == t) > 12: return False\nreturn True"},
      {"require",
       "load = [0] * 5\nfor h in $:\n    for t in range(h, h + 2): load[t] += 7\nreturn max(load) "
       "<= 80"},
      {"function", "float('inf') if sum($) > 7 else 0.5 * sum($)"},
      {"function", "5 * (sum($) - 7) if sum($) > 7 else 0"},
      {"function", "sum(0.5 * max(0, sum(11 for h in $ if h == t) - 18) for t in range(4))"},
      {"function",
       "used = 0\nfor h in $:\n    if h: used += 2\nif used > 20: return math.inf\nreturn used / "
       "4"},
      {"function", "10 * len(set($)) + max($)"},
      {"function", "if sum(h == 1 for h in $) == 0: return math.inf\nreturn 6 // $.count(1)"},
      {"function",
       "on = [h for h in $ if h]\nif not on: return math.inf\nreturn max(on) - min(on)"},
      {"function",
       "level = 5\nfor h in $:\n    level = min(9, level + h - 2)\n    if level < 0: return "
       "math.inf\nreturn -level"},
  };
  for (const auto& [key, body] : forms) {
    const Problem problem = parse_as_tables(model(key, body), "f");
    EXPECT_GT(total_count(problem), 20) << body;
    EXPECT_LT(largest_table(problem), 4000) << body;
  }
}

TEST(Splitting, SumsAndConjunctionsNeedNoTotal) {
  const std::vector<std::pair<std::string, std::size_t>> cases{
      {model("function", "2 * sum(abs(a - b) for a, b in zip($, $[1:])) + 1", 100), 100},
      {model("require", "all(a <= b for a, b in zip($, $[1:]))"), 39},
      {model("require", "len(set($)) == 12", 12, "1 .. 12"), 66},
      {model("require", "sum($) == 0"), 39},
  };
  for (const auto& [text, parts] : cases) {
    const Problem problem = parse_as_tables(text, "f");
    EXPECT_EQ(total_count(problem), 0) << text;
    EXPECT_EQ(problem.functions.size(), parts) << text;
  }
}

TEST(Splitting, TotalsAreTheOwnersAndTellNeitherTheNameNorTheWeights) {
  const Problem problem =
      parse_as_tables(model("require", "sum(1234 * h for h in $) <= 2468"), "f");
  const Variable& total = problem.variables[50];
  EXPECT_EQ(total.name + total.agent, "(grid total 11)grid");
  EXPECT_EQ(*total.domain, (Domain{0L, 1L, 2L}));
  EXPECT_EQ(problem.functions[3].constraint_name() + problem.functions[3].place, "limitf:44");
}

TEST(Splitting, ASplitConstraintIsWrittenBackAsItWasOrAsItsTables) {
  std::string text = model("require", "sum($) <= 2");
  text.erase(text.find("    owner"), std::string_view("    owner: grid\n").size());
  const Problem problem = parse_as_tables(text, "f");
  EXPECT_EQ(hosts_of(problem)[40], "(limit shared total 1)@h1");
  EXPECT_THAT(write_yaml(problem), testing::Not(testing::HasSubstr("total")));
  for (const SharedParts form : {SharedParts::restored, SharedParts::as_tables}) {
    const Problem again = parse_as_tables(write_yaml(problem, form), "f");
    EXPECT_EQ(functions_of(again), functions_of(problem));
    EXPECT_EQ(hosts_of(again), hosts_of(problem));
    EXPECT_EQ(total_count(again), 38);
    EXPECT_EQ(again.functions[5].constraint_name(), "limit");
  }
}

TEST(Splitting, KeepsTheWholeTableWherePartsWouldNotBeExact) {
  for (const char* body :
       {"sum(h / 3 for h in $)", "sum($) * 1e9 / 7",
        "h1 != 0 and h0 + h2 > 1 and sum(h // h1 for h in $) * sorted($)[1]",
        "max(0, sum(h * 4 ** i for i, h in enumerate($)) % 1013 * h0 - 1) ** 2 * sorted($)[3]"}) {
    EXPECT_EQ(parse_as_tables(model("function", body, 7), "f").functions.size(), 1) << body;
  }
  // Each part may cost 10^18, but the whole only once.
  EXPECT_EQ(
      parse_as_tables(model("function", "10 ** 18 if sum($) > 3 else 0", 9), "f").functions.size(),
      1);
}

TEST(Splitting, SaysWhyItCannot) {
  expect_refused({
      {model("require", "sum(h * 1.1 ** i for i, h in enumerate($)) <= 300"), "round the weights",
       Status::too_large},
      {model("require", "sum(h * (97 + 13 * i) for i, h in enumerate($)) <= 20000"),
       "too many distinct totals", Status::too_large},
      {model("function", "sorted($)[20]"), "f:44: constraint 'limit': its table over 40 variables",
       Status::too_large},
      {model("function", "n = {}\nfor h in $: n[h] = n.get(h, 0) + 1\nreturn len(n)"),
       "cannot be split: the keys of a dict depend", Status::too_large},
      {model("function", "a = [0]\nb = a if h0 == 2 else [1]\na[0] += sum($)\nreturn b[0]"),
       "a list that has two names", Status::too_large},
      {model("function", "a = [h for h in $ if h]\nb = a if h0 else 0\na.append(1)\nreturn len(a)"),
       "a list that has two names", Status::too_large},
      {model("function", "a = {h0}\nb = a or 0\na.add(7)\nreturn len(b) + sum($)"),
       "a list that has two names", Status::too_large},
      {model("function",
             "g = [set() for h in range(4)]\ns = g[h0]\ns.add(h1)\nreturn len(g[0]) + sum($)"),
       "calls add()", Status::too_large},
      {model("function", "max(0, sum(6 // h for h in $) - 9)"), "division by zero"},
      {model("function", "t = 0\nfor h in $:\n  if h != 2: fee = 5\n  t += fee\nreturn t"),
       "with h0 = 2, h1 = 0"},
      {model("function", "unused = 1 / (sum($) - 120)\nreturn sum($)"),
       "h39 = 3: division by zero"},
  });
}

}  // namespace
}  // namespace asymdpop
