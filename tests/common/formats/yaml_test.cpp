#include "common/formats/yaml/document.h"
#include "common/input/number.h"
#include "tests/common/formats/support.h"

namespace asymdpop {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

// Constraints start on line 6.
constexpr const char* kHead = R"(domains: {d: {values: [0, 1]}, c: {values: [R, too bad, no]}}
variables:
  x: {domain: d, agent: cafe}
  y: {domain: c, agent: shop}
constraints:
)";

std::vector<std::string> constraints(const std::string& text) {
  return functions_of(parse_problem(kHead + text, "f"));
}

Domain domain(const std::string& values) {
  const std::string text = "domains: {d: {values: " + values + "}}\nvariables: {x: {domain: d}}";
  return *parse_problem(text, "f").variables[0].domain;
}

TEST(Numbers, DecimalsAreExactAndAtTheFewestPlaces) {
  EXPECT_EQ(parse_decimal("123456789.123456789"), (Decimal{123456789123456789, 9}));
  EXPECT_EQ(parse_decimal("-200.0"), (Decimal{-200}));
  EXPECT_EQ(parse_decimal("+1.5e3"), (Decimal{1500}));
  EXPECT_EQ(parse_decimal("25E-3"), (Decimal{25, 3}));
  EXPECT_EQ(parse_decimal("1_000"), (Decimal{1000}));
  EXPECT_EQ(parse_decimal("0e999999"), (Decimal{0}));
  EXPECT_EQ(parse_decimal("-.Inf"), (Decimal{-kForbidden}));
  for (const char* text : {"", ".", "-", "1e", "1,5", "--1", "+-1", ".nan", "1.2.3"}) {
    EXPECT_EQ(parse_decimal(text), std::nullopt) << text;
  }
}

TEST(Numbers, OnlyMoreThanNoiseCountsAsRounding) {
  EXPECT_EQ(parse_decimal("0.30000000000000004"), (Decimal{3, 1}));
  EXPECT_EQ(parse_decimal("0.7999999999999999"), (Decimal{8, 1}));
  EXPECT_EQ(parse_decimal("0.1234567895"), (Decimal{12345679, 8, true}));
  EXPECT_EQ(to_decimal(0.1 * 3), (Decimal{3, 1}));
  EXPECT_EQ(to_decimal(1e12 + 0.5), (Decimal{10000000000005, 1}));
  EXPECT_EQ(to_decimal(1e12 + 0.1), (Decimal{10000000000001, 1}));
  EXPECT_EQ(to_decimal(-2.0 / 3), (Decimal{-666666667, 9, true}));
  EXPECT_THAT(warnings_of(kHead + "  a: {function: 0.1 * 3 * x}"s), IsEmpty());
  EXPECT_THAT(warnings_of(kHead + "  a: {function: x / 3}\n  b: {function: x / 7}"s),
              ElementsAre(HasSubstr("f:6: costs with more than 9 decimal places")));
}

TEST(Yaml, ValuesKeepTheirTypes) {
  EXPECT_EQ(domain("[-1 .. 1]"), (Domain{-1L, 0L, 1L}));
  EXPECT_EQ(domain("['1..2']"), (Domain{1L, 2L}));
  EXPECT_EQ(domain("[7]"), (Domain{7L}));
  EXPECT_EQ(domain("[True, false, no, on, 2, '2', 0.5, 10:30, nan, etc..]"),
            (Domain{true, false, "no"s, "on"s, 2L, "2"s, 0.5, "10:30"s, "nan"s, "etc.."s}));
}

TEST(Yaml, ReadsEachFormOfConstraint) {
  EXPECT_THAT(constraints(R"(
  table: {owner: cafe, variables: [x, y], costs: [[1, 2.5, .inf], [-4, 0, 1e2]]}
  listed:
    type: extensional
    variables: [y, x]
    default: 9
    values: {1: "R 0 | 'too bad' 1", 0.5: no 1.0}
  unary: {variables: y, values: {1: too bad, 2: R | no}}
  formula: {type: intention, owner: bank, function: "3 * x if y == 'no' else 0"}
  ordered: {variables: [y, x], function: x}
  constant: {variables: [], costs: 4}
)"),
              ElementsAre("table cafe [x y] 1 2.5 X -4 0 100", "listed - [y x] 1 9 9 1 9 0.5",
                          "unary - [y] 2 1 2", "formula bank [x y] 0 0 0 0 0 3",
                          "ordered - [y x] 0 1 0 1 0 1", "constant - [] 4"));
}

TEST(Yaml, ExternalAndPartialVariablesAreFixed) {
  const Problem problem = parse_problem(kHead + R"(
  a: {function: x + 10 * k}
  b: {variables: [k, x], costs: [[1, 2], [3, 4]]}
  c: {function: len(y) * x, partial: {y: too bad}}
  d: {variables: [x, y], default: 0, values: {5: 0 R | 1 no}, partial: {x: 1}}
external_variables: {k: {domain: d, initial_value: 1}}
)"s,
                                        "f");
  EXPECT_THAT(functions_of(problem),
              ElementsAre("a - [x] 10 11", "b - [x] 3 4", "c - [x] 0 7", "d - [y] 0 0 5"));
  EXPECT_EQ(problem.variables.size(), 2);
  EXPECT_EQ(problem.functions[0].expression, "");
}

TEST(Yaml, HostsVariablesAndIgnoresWhatDoesNotBearOnTheOptimum) {
  const std::string text = R"(
objective: max
domains: {d: {values: [0, 1], type: level}}
variables:
  x: &common {domain: d, agent: no, initial_value: 5, foo: bar}
  y: {domain: d, cost_function: 2 * y, noise_level: 0.2}
  z: {domain: d, cost_function: 1, noise_level: 0.1}
  on: {<<: *common}
constraints: {y_cost: {function: y}}
agents: [a1, a2, a2]
routes: {default: 1}
party: {name: no}
distribution_hints: {must_host: {a1: [x, y, y_cost]}, host_with: {x: [y]}}
)";
  const Problem problem = parse_problem(text, "f");
  EXPECT_EQ(problem.objective, Objective::maximize);
  EXPECT_THAT(hosts_of(problem), ElementsAre("x@no", "y@a1", "z@z", "on@no"));
  EXPECT_THAT(functions_of(problem),
              ElementsAre("y_cost - [y] 0 1", "y_cost_2 a1 [y] 0 2", "z_cost z [z] 1 1"));
  EXPECT_THAT(warnings_of(text), ElementsAre(HasSubstr("f:6: noise_level is ignored")));
}

TEST(Yaml, AnyWayOfSavingGivesTheSameProblem) {
  const std::u16string text = u"domains: {d: {values: [1]}}\nvariables:\n  café: {domain: d}\n";
  std::string latin;
  std::string little;
  std::string big;
  for (const char16_t letter : text) {
    latin += static_cast<char>(letter);
    little += {static_cast<char>(letter), '\0'};
    big += {'\0', static_cast<char>(letter)};
  }
  for (const std::string& bytes :
       {latin, little, big, "\xff\xfe" + little, "\xfe\xff" + big,
        "\ufeffdomains: {d: {values: [1]}}\r\nvariables:\r\n  café: {domain: d}\r\n\x1a"s,
        "domains:\u00a0{d: {values: [1]}}\nvariables:\n\u00a0\u00a0café: {domain: d}"s,
        "---\rdomains: {d: {values: [1]}}\rvariables:\r  \"caf\\xe9\": {domain: d}\r...\r"s}) {
    EXPECT_THAT(hosts_of(parse_problem(bytes, "f")), ElementsAre("café@café"));
  }
  EXPECT_THAT(warnings_of(latin), ElementsAre(HasSubstr("read as Windows-1252")));
  EXPECT_EQ(parse_problem(latin + R"(name: "a\_b\N")", "f").name, "a\u00a0b\u0085");
}

TEST(Yaml, RefusesBadFiles) {
  expect_refused({
      {"", "f:1: the file is empty"},
      {"# nothing\n", "the file is empty"},
      {"some words", "not a problem file"},
      {"name: x", "has no variables"},
      {"\x1f\x8b\x08 zipped", "unpack it first"},
      {"a: 1\nb: [1,\n", "f:2: not valid YAML"},
      {"a: 1\nb: \"open\nc: 2\n", "not valid YAML"},
      {"a:\n  b: 1\n\tc: 2", "f:3: not valid YAML"},
      {"name: é\na: \xe9", "f:2: this is not UTF-8 text"},
      {"a:\n  b: 1\n\u3000owner: c", "f:3: a wide or invisible space"},
      {",", "not valid YAML"},
      {"a: 1\n---\nb: 2", "f:3: a second YAML document"},
      {"a: &a [*a]", "inside its own anchor"},
      {"a: !!python/name:os.system x", "the tag"},
      {"format_version: 2", "upgrade asymdpop"},
      {"objectve: max", "did you mean 'objective'?"},
      {"objective: best", "write min or max"},
      {"domains:\n  d: {values: []}", "f:2: domain 'd': it has no values"},
      {"domains: {d: {values: [1, 2, 1]}}", "listed twice"},
      {"domains: {d: {values: [3 .. 1]}}", "is empty"},
      {"domains: {d: {values: [0.5 .. 2]}}", "not a range of whole numbers"},
      {"domains: {d: {values: [1 .. 3, 5]}}", "must stand alone"},
      {"domains: {d: {values: [.nan]}}", "cannot be a value"},
      {"domains: {hue: {values: [1]}}\nvariables: {x: {domain: heu}}", "did you mean 'hue'?"},
      {"variables: {x: {domain: d, agnet: a}}", "did you mean 'agent'?"},
      {"variables: {x: {domain: d, owner: a}}", "did you mean 'agent'?"},
      {"variables: {x: {domain: d, cost_funtion: x}}", "did you mean 'cost_function'?"},
      {"distribution_hints: {must_host: {a: [x], b: [x]}}", "given to both"},
  });
}

TEST(Yaml, RefusesBadConstraints) {
  expect_refused(
      {
          {"  a: {function: x}\n  a: {function: x}",
           "f:7: duplicate key 'a', first given on line 6"},
          {"  a: {function: x, onwer: cafe}",
           "f:6: constraint 'a': unknown key 'onwer'; did you mean 'owner'?"},
          {"  a: {function: x, Owner: cafe}", "did you mean 'owner'?"},
          {"  a: {function: x, agent: cafe}", "did you mean 'owner'?"},
          {"  a: {function: x, owner:cafe}", "a space after the colon"},
          {"  a:\n    function: x\n    owner:\n", "f:8: constraint 'a': 'owner' takes one"},
          {"  a:\n    function: x\n  owner: cafe", "indent it under one"},
          {"  a:\n    function: x\nowner: cafe", "indent it under one"},
          {"  a: {function: x, owner: caffe}\nagents: [cafe]", "did you mean 'cafe'?"},
          {"  a: {function: z}", "unknown variable 'z'"},
          {"  a: {function: x, costs: 1}", "more than one of"},
          {"  a: {function: x, type: extensional}", "does not fit its keys"},
          {"  a: {source: c.py, function: source.f(x)}", "no code is ever run"},
          {"  a: {costs: [1, 2]}", "'variables' is missing"},
          {"  a: {variables: [x, x], costs: 1}", "listed twice"},
          {"  a:\n    variables: [x, y]\n    costs: [[1, 2, 3],\n      [1, 2]]",
           "f:9: constraint 'a': 'costs' has a list of 2 items where 'y' has 3 values"},
          {"  a: {variables: x, costs: [[1], [2]]}", "nested too deep"},
          {"  a: {variables: x, costs: [1, .nan]}", "'.nan' is not a number"},
          {"  a: {variables: x, costs: [1, -.inf]}", "write plus infinity"},
          {"  a: {variables: x, costs: [1, .inf]}\nobjective: max", "write minus infinity"},
          {"  a: {variables: x, costs: [1, 1e30]}", "is too large"},
          {"  a: {function: 4e18}\n  b: {function: 4e18}", "f: the costs are too large to add"},
          {"  a: {variables: [x, y], values: {1: 0 R}}", "no cost for x = 0, y = too bad"},
          {"  a: {variables: [x, y], values: {1: 0 G}}", "'G' is not a value of 'y'"},
          {"  a: {variables: [x, y], values: {1: 0}}", "1 value for 2 variables"},
          {"  a: {function: x, partial: {y: R}}", "which the constraint is not on"},
          {"distribution_hints: {must_host: {a: [z]}}", "neither a variable nor a constraint"},
      },
      kHead);
  EXPECT_THAT(warnings_of(kHead + "  a: {function: x, owner: caffe}"s),
              ElementsAre(HasSubstr("did you mean 'cafe'?")));
}

TEST(Yaml, RefusesWhatIsOverALimit) {
  std::string aliases = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n";
  std::string wide = "domains: {d: {values: [0, 1]}}\nvariables:\n";
  for (int i = 1; i <= 65; ++i) {
    aliases += fmt::format("a{0}: &a{0} [{1}]\n", i, repeat(fmt::format("*a{}, ", i - 1), 9));
    wide += fmt::format("  v{}: {{domain: d}}\n", i);
  }
  const auto on = [&](int count) {
    std::string names;
    for (int i = 1; i <= count; ++i) names += fmt::format("v{}, ", i);
    return wide + "constraints: {a: {default: 0, values: {}, variables: [" + names + "]}}";
  };
  expect_refused({
      {aliases, "aliases expand to more", Status::too_large},
      {repeat("[\n", 20'000), "f:10001: lists and keys are nested deeper", Status::too_large},
      {"a: " + repeat("[", 5000), "nested deeper than the limit of 100", Status::too_large},
      {"domains: {d: {values: [-9223372036854775808 .. 9223372036854775807]}}",
       "limit of 1,000,000 values", Status::too_large},
      {on(40), "would have 1.1e+12 cells", Status::too_large},
      {on(65), "limit of 64 for one table", Status::too_large},
  });
  expect_refused({{on(8), "cells in all", Status::too_large}}, "", {.total_cells = 200});
}

TEST(Yaml, ADocumentServesOtherReadersToo) {
  const yaml::Document document(decode_source(kHead + "party:\n  nmae: cafe\n  port: 7\n"s, "f"));
  EXPECT_EQ(problem_from({{document}}, {}).variables.size(), 2);
  const yaml::Node& party = document.root().at("party");
  EXPECT_EQ(party.at("port").text(), "7");
  EXPECT_THAT(([&] {
                party.refuse_unknown_keys({"name", "port"});
              }),
              ThrowsMessage<Error>(HasSubstr("f:7: unknown key 'nmae'; did you mean 'name'?")));
  EXPECT_THAT([&] { party.refuse_unknown_keys({"nmae"}); },
              ThrowsMessage<Error>(HasSubstr("f:8: unknown key 'port'; the keys here are nmae")));
  EXPECT_THAT(parse_problem("party: {name: cafe}", "f").variables, IsEmpty());
}

// tests/cluster/formats_test.py compares the results of expressions with Python's own.
TEST(Expressions, NameWhatIsOutsideTheSubset) {
  std::vector<Refusal> refusals{
      {"__import__('os').system('ls')", "the function '__import__' is not supported"},
      {"math.gamma(x)", "'gamma' of math is not supported"},
      {"sqrt(x)", "write math.sqrt"},
      {"y.__class__", "the method or attribute '__class__' is not supported"},
      {"a = b = [1]; a.append(x); return len(b)", "is changed while another name"},
      {"sum(1 for a in range(10 ** 5) for b in range(10 ** 5) if x > 1)", "too many items",
       Status::too_large},
      {"(lambda: 1)()", "'lambda'"},
      {"x is None", "'is' is not supported"},
      {"x ^ 1", "write ** for a power"},
      {"abs(x=1)", "has no keyword 'x'"},
      {"1 if x = 1 else 0", "write == to compare"},
      {"1 if x", "write 'else' here"},
      {"f'{x}'", "f-strings"},
      {"len('%d' % x)", "formatting with '%'"},
      {"y == 'R", "not closed"},
      {"inf", "float('inf')"},
      {"a = 1", "end it with 'return'"},
      {"import os\n      return 1", "'import' is not supported"},
      {"while x: pass\n      return 1", "loops"},
      {"if x:\n      return 1", "indent this one"},
      {"a = 1\n        return a", "indented like no block"},
      {"if x: return 1", "with x = 0: the function ends without a result"},
      {"if x: a = 1\n      return a", "'a' is read before it is assigned"},
      {"1 / x", "f:7: constraint 'a': with x = 0: division by zero"},
      {"{'R': 1}[y]", "with y = too bad: the dict has no key"},
      {"y", "the result is the string 'R'"},
      {"1 if y else 0", "'no' is a string, not a boolean"},
      {"float('inf') * x", "NaN"},
      {"9 ** 9 ** 9", "does not fit in 64 bits"},
      {"len([0] * 10 ** 12)", "over the limit", Status::too_large},
      {"a = [1]" + repeat("; a = [a, a]", 60) + "; return a == a", "over the limit",
       Status::too_large},
      {"a = [1]" + repeat("; a = [a]", 200) + "; return 1", "nested deeper", Status::too_large},
      {repeat("(", 5000), "nested deeper", Status::too_large},
      {repeat("-", 5000) + "1", "nested deeper", Status::too_large},
  };
  expect_refused(refusals, kHead + "  a:\n    function: |\n      "s);
  expect_refused({{"  a: {function: x + x + x + x}", "steps", Status::too_large}}, kHead,
                 {.steps = 8});
}

TEST(Expressions, ALongRunOfTermsIsNotNesting) {
  EXPECT_THAT(constraints("  a: {function: " + repeat("x + ", 50'000) + "1}"),
              ElementsAre("a - [x] 1 50001"));
  EXPECT_THAT(constraints("  a: {function: " + repeat("5 if x > 1 else ", 5000) + "x}"),
              ElementsAre("a - [x] 0 1"));
}

TEST(Yaml, RefusesATagWithoutItsValue) {
  const std::string message = "f:1: a tag has no value";
  expect_refused({{"domains: {d: {values: [!!int '', 1]}}", message},
                  {"domains: {d: {values: [1, !!float , 2]}}", message},
                  {"domains: {d: {values: [!!bool '']}}", message}});
}

}  // namespace
}  // namespace asymdpop
