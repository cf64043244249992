#include <fmt/format.h>

#include "tests/common/formats/support.h"

namespace asymdpop {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// `body` is on line 5.
std::string instance(const std::string& body, const std::string& presentation = "") {
  return "<instance><presentation name='p' " + presentation + R"(/>
<domains nbDomains="9"><domain name="D">1..2</domain><domain name="E">-7 0 2</domain></domains>
<variables><variable name="x" domain="D" agent="cafe"/><variable name="y" domain="D" agent="shop"/>
<variable name="z" domain="E"/></variables>
)" + body +
         "</instance>";
}

std::string with_relation(const std::string& relation,
                          const std::string& constraint = "scope='x y'") {
  return "<constraints><constraint name='c' reference='R' " + constraint +
         "/></constraints><relations><relation name='R' " + relation + "</relation></relations>";
}

std::string with_formula(const std::string& tag, const std::string& formula,
                         const std::string& arguments = "z 2") {
  return fmt::format(
      "<{0}s><{0} name='F'><parameters>int a int b</parameters><expression><functional>{1}"
      "</functional></expression></{0}></{0}s><constraints><constraint name='c' scope='z' "
      "reference='F'><parameters>{2}</parameters></constraint></constraints>",
      tag, formula, arguments);
}

std::string with_global(const std::string& name, const std::string& scope,
                        const std::string& inside) {
  return fmt::format(
      "<constraints><constraint name='c' agent='bank' scope='{}' reference='global:{}'>{}"
      "</constraint></constraints>",
      scope, name, inside);
}

std::vector<std::string> functions(const std::string& body, const std::string& presentation = "") {
  return functions_of(parse_problem(instance(body, presentation), "f"));
}

TEST(Xcsp, ReadsRelations) {
  EXPECT_THAT(functions(with_relation(
                  "semantics='soft' defaultCost='7'>0.5: 1 1|9 9|\n2 1 <!-- - -->| infinity:2 2|")),
              ElementsAre("c - [x y] 0.5 7 0.5 X"));
  EXPECT_THAT(functions(with_relation("semantics='soft'>3:0", "scope='z' agent='PUBLIC'")),
              ElementsAre("c - [z] 0 3 0"));
  EXPECT_THAT(functions(with_relation("semantics='supports'>1 2|2 1")),
              ElementsAre("c - [x y] X 0 0 X"));
  EXPECT_THAT(functions(with_relation("semantics='conflicts'>1 2")),
              ElementsAre("c - [x y] 0 X 0 0"));
  EXPECT_THAT(functions(with_relation("semantics='soft'>4:1 1|5:2 1", "scope='x x'")),
              ElementsAre("c - [x] 4 0"));
  EXPECT_THAT(
      functions(with_relation("semantics='soft' defaultCost='-infinity'>4:1 1"), "maximize='true'"),
      ElementsAre("c - [x y] 4 X X X"));
}

TEST(Xcsp, SpaceBetweenCommentsOrCdataSeparatesWords) {
  for (const std::string tuple : {"1<!-- x -->\n<!-- y -->2", "<![CDATA[1]]> <![CDATA[2]]>"}) {
    EXPECT_THAT(functions(with_relation("semantics='soft'>5:" + tuple)),
                ElementsAre("c - [x y] 0 5 0 0"));
  }
}

TEST(Xcsp, APairOfCostsIsTwoPrivateFunctions) {
  EXPECT_THAT(
      functions(with_relation("semantics='soft' defaultCost='infinity'>3:2 2|58 18:1 2|7 9:1 1",
                              "scope='y x'"),
                "type='ADCOP'"),
      ElementsAre("c.shop shop [y x] 7 58 X 3", "c.cafe cafe [y x] 9 18 X 0"));
}

TEST(Xcsp, AVariableWithoutAgentGoesToAnOwnerOrItself) {
  EXPECT_THAT(hosts_of(parse_problem(instance(""), "f")), ElementsAre("x@cafe", "y@shop", "z@z"));
  const std::string owned = with_relation("semantics='conflicts'>", "scope='x z' agent='bank'");
  EXPECT_THAT(hosts_of(parse_problem(instance(owned), "f")),
              ElementsAre("x@cafe", "y@shop", "z@bank"));
}

TEST(Xcsp, EvaluatesPredicatesAndFunctions) {
  const std::vector<std::pair<std::string, std::string>> costs{
      {"div(a,b)", "-3 0 1"},
      {"mod(a,b)", "-1 0 0"},
      {"add(pow(a,b), neg(abs(a)), -1)", "41 -1 1"},
      {"sub(max(a,1),mul(min(a,b),0.5))", "4.5 1 1"},
      {"if(lt(a,0),infinity,ge(a,b))", "X 0 1"},
      {"xor(le(a,0),eq(a,0))", "1 0 0"},
      {"iff(gt(a,0),false)", "1 1 0"},
      {"or(and(ne(a,0),not(eq(a,b))),eq(a,0))", "1 1 0"},
  };
  for (const auto& [formula, expected] : costs) {
    EXPECT_THAT(functions(with_formula("function", formula)), ElementsAre("c - [z] " + expected))
        << formula;
  }
  EXPECT_THAT(functions(with_formula("predicate", "lt(a,b)", "-1 z")),
              ElementsAre("c - [z] X 0 0"));
}

TEST(Xcsp, ReadsGlobalConstraints) {
  EXPECT_THAT(functions(with_global("allDifferent", "x y z", "")),
              ElementsAre("c bank [x y] X 0 0 X", "c_2 bank [x z] 0 0 0 0 0 X",
                          "c_3 bank [y z] 0 0 0 0 0 X"));
  EXPECT_THAT(functions(with_global("alldifferent", "x", "<parameters>[x 2]</parameters>")),
              ElementsAre("c bank [x] 0 X"));
  EXPECT_THAT(functions(with_global("weightedSum", "x y",
                                    "<parameters>[{3 y} { -1 x }]<ge/>4</parameters>")),
              ElementsAre("c bank [x y] X 0 X 0"));
}

TEST(Xcsp, UsesTheDeclaredEncoding) {
  const std::string text =
      "<?xml version='1.0' encoding='ISO-8859-7'?>" +
      instance(with_relation("semantics='conflicts'>", "scope='x' agent='\xe1&amp;'"));
  EXPECT_EQ(parse_problem(text, "f").functions[0].owner, "α&");
}

TEST(Xcsp, WarnsOfCostsThatItLeavesOut) {
  EXPECT_THAT(warnings_of(instance("<constraints initialCost='1' maximalCost='50'/>")),
              ElementsAre(HasSubstr("f:5: initialCost"), HasSubstr("f:5: maximalCost")));
  EXPECT_THAT(warnings_of(instance("<constraints initialCost='0' maximalCost='infinity'/>")),
              ElementsAre());
}

TEST(Xcsp, RefusesBadFiles) {
  const std::string any = "semantics='conflicts'>";
  expect_refused({
      {"<html/>", "not an <instance>"},
      {"<instance/>", "has no variables"},
      {"<instance>\n<domains>\n</instance>", "f:3: not valid XML"},
      {instance("") + instance(""), "keep one problem in a file"},
      {instance("", "maximise='true'"), "did you mean 'maximize'?"},
      {instance("<constraint/>"), "would be ignored"},
      {instance("<domains><domain name='F'/></domains>"), "f:5: domain 'F': it has no values"},
      {instance("<domains><domain name='F'>red</domain></domains>"), "not a whole number"},
      {instance("<domains><domain name='F'>1..99999999999</domain></domains>"), "limit",
       Status::too_large},
      {instance("<variables><variable name='x' domain='D'/></variables>"), "declared twice"},
      {instance("<variables><variable name='&#xD800;' domain='D'/></variables>"),
       "names no letter"},
      {instance("<variables><variable name='r' domain='D' type='random'/></variables>"),
       "stochastic"},
      {instance(with_relation(any, "scope='x w'")), "f:5: constraint 'c': unknown variable 'w'"},
      {instance(with_relation(any, "scope='x' agnet='cafe'")), "did you mean 'agent'?"},
      {instance(with_relation(any, "scope='x' agent='a' agent='b'")), "duplicate attribute"},
      {instance(with_relation(any + "1 2 1")), "does not fit a scope of 2 variables"},
      {instance(with_relation("semantics='soft'>1 2")), "has no cost"},
      {instance(with_relation("semantics='soft'>NaN:1 2")), "not a number"},
      {instance(with_relation("semantics='soft'>1 2 3:1 2")), "3 costs for 2 variables"},
      {instance(with_relation("semantics='soft'>infinity:1 2"), "maximize='true'"),
       "write minus infinity"},
      {instance(with_formula("function", "div(b,a)")), "with z = 0: division by zero"},
      {instance(with_formula("function", "sqrt(a)")), "'sqrt' is not XCSP 2.1"},
      {instance(with_formula("function", "sub(a)")), "cannot take 1"},
      {instance(with_formula("predicate", "eq(a,c)")), "'c' is not a parameter"},
      {instance(with_formula("predicate", "eq(a,b)", "z")), "1 argument to a formula of 2"},
      {instance(with_formula("predicate", "eq(a,b)", "z x")), "add it to 'scope'"},
      {instance(with_global("cumulative", "x y", "")), "'global:cumulative' is not supported"},
      {instance(with_global("weightedSum", "x y", "")), "not a weighted sum"},
  });
}

}  // namespace
}  // namespace asymdpop
