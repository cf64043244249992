#include "tests/common/formats/support.h"

namespace asymdpop {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Constraints start on line 6.
const std::string kMeetings = R"(domains: {time: {values: [09:00, 10:00]}, size: {values: [1, 2.5]}}
variables:
  talk: {domain: time}
  room: {domain: size}
constraints:
)";

TEST(Modelling, RulesAndCostsByValue) {
  const std::string text = kMeetings + R"(
  rule: {require: "talk == '10:00' or room > 2"}
  some: {variables: talk, costs: {10:00: 4}, default: 0.5}
  nested: {variables: [room, talk], costs: {2.5: [1, 2], 1.0: {'10:00': .inf}}, default: 7}
)";
  EXPECT_THAT(functions_of(parse_problem(text, "f")),
              ElementsAre("rule - [talk room] X 0 0 0", "some - [talk] 0.5 4",
                          "nested - [room talk] 7 X 1 2"));
  EXPECT_THAT(warnings_of(text), IsEmpty());
  expect_refused({{"  a: {variables: talk, costs: {10:00: 4}}",
                   "no cost for talk = 09:00; list it under 'costs'"},
                  {"  a: {variables: talk, costs: {9:00: 4}}", "did you mean '09:00'?"},
                  {"  a: {variables: room, costs: {1: 4, 1.0: 5}}", "has a cost already"},
                  {"  a: {variables: room, costs: {1: {2: 3}}}", "nested too deep"},
                  {"  a: {requires: room > 1}", "did you mean 'require'?"}},
                 kMeetings);
}

TEST(Modelling, WarnsOfEachKindOfSlipWithItsLineAndRemedy) {
  const std::vector<std::pair<std::string, std::string>> slips{
      {"  a: {function: room > 1}", "f:6: 'a' is only ever true or false"},
      {"  a: {function: \"not (room > 1 and talk < '1')\"}", "under 'require:'"},
      {"  a: {require: \"talk != '9:00'\"}",
       "f:6: 'a': '9:00' is no value of talk, so the two are never equal; did you mean '09:00'?"},
      {"  a: {require: \"'1' == room\"}", "did you mean 1?"},
      {"  a: {require: room != 3}", "write one of 1 and 2.5"},
      {"  a: {require: \"talk in ('9:00', '10:00')\"}", "did you mean '09:00'?"},
      {"  a: {function: \"{'9:00': 1}.get(talk, 0)\"}", "did you mean '09:00'?"},
      {"  a: {function: \"sum(t == 10 for t in [talk])\"}", "10 is no value of talk"},
      {"  a: {require: room > 1, function: room}", "'require' is ignored"},
      {"hosting_costs: {home: {computations: {talk: 0}}}", "f:6: 'hosting_costs' is ignored"},
      {"distribution: {home: [talk]}", "'distribution' is ignored"},
      {"distribution_hints: {host_with: {talk: [room]}}", "'host_with' is ignored"},
  };
  for (const auto& [text, warning] : slips) {
    EXPECT_THAT(warnings_of(kMeetings + text), ElementsAre(HasSubstr(warning)));
  }
  for (const char* values :
       {"1-11", "'1 - 11'", "1 to 11", "range(1, 12)", "1, 2, ..., 11", "1\u201311"}) {
    EXPECT_THAT(warnings_of(fmt::format(
                    "variables: {{x: {{domain: d}}}}\ndomains: {{d: {{values: [{}]}}}}", values)),
                ElementsAre("f:2: these values are read as text, not as a range; write [1 .. 11]"));
  }
  expect_refused({{"domains: {d: {values: [0 .. 10], type: continuous}}",
                   "continuous domain is not supported"},
                  {"domains:\n  d:\n    values: range(1, 12)", "write [1 .. 11]"}});
}

TEST(Modelling, DoesNotWarnOfSoundFiles) {
  EXPECT_THAT(warnings_of(kMeetings + R"(
  price: {function: 3 * (room > 1)}
  mixed: {function: "room > 1 if talk == '09:00' else 2"}
  weekend: {require: "talk not in ['10:00', '11:00', '110:00']"}
  each: {require: all(room != n for n in range(5))}
  whole: {require: room == 1.0}
hosting_costs: {default: 3, home: {default: 1, computations: {price: 0}}}
distribution_hints: {host_with: {talk: [price]}}
)"),
              IsEmpty());
  EXPECT_THAT(
      warnings_of("domains: {d: {values: [9-10, 10-11]}, e: {values: [true, false]}}\n"
                  "variables: {x: {domain: d, agent: a}, y: {domain: e, cost_function: y}}\n"
                  "hosting_costs: {a: {computations: {x: 0}}}"),
      IsEmpty());
}

TEST(Modelling, WarnsOfEveryRoundingButThatOfNoise) {
  for (const char* lossy :
       {"variables: room, costs: [1.0e-14, 9.0e-14]", "variables: room, costs: [5, 3e-300]",
        "variables: room, costs: [0.5, 0.5000000000001]",
        "variables: room, costs: [1, 3.3333333333333332e-15]", "function: 1e-14 * room",
        "function: 7 if room == 1 else 1e-30", "function: 2 ** -50 * room"}) {
    EXPECT_THAT(warnings_of(fmt::format("{}  a: {{{}}}", kMeetings, lossy)),
                ElementsAre(HasSubstr("rounded to 9")))
        << lossy;
  }
  for (const char* noisy :
       {"variables: room, costs: [0.30000000000000004, 0.09999999999999432]",
        "function: 0.1 + 0.2 - 0.3 * room", "function: 3e-9 * 3 * (room + 0.5) * 2"}) {
    EXPECT_THAT(warnings_of(fmt::format("{}  a: {{{}}}", kMeetings, noisy)), IsEmpty()) << noisy;
  }
}

TEST(Modelling, ReadsJsonAsPythonWritesIt) {
  const Problem problem = parse_problem(
      "{\n\t\"domains\":{\"d\":{\"values\":[\"\\ud83d\\ude00\",\"\\\\ud83d\\u00e9\",true,1e-05]}},"
      "\n"
      "\t\"variables\":{\"x\":{\"domain\":\"d\"}},\n"
      "\t\"constraints\":{\"c\":{\"variables\":[\"x\"],\"costs\":{\"true\":Infinity,\"1e-05\":2,"
      "\"\\ud83d\\ude00\":1},\"default\":0}}}",
      "f");
  EXPECT_EQ(*problem.variables[0].domain,
            (Domain{std::string("\U0001f600"), std::string("\\ud83dé"), true, 1e-5}));
  EXPECT_THAT(functions_of(problem), ElementsAre("c - [x] 1 0 X 2"));
}

TEST(Modelling, NamesAFormatThatIsNotReadWithoutAWordOfYaml) {
  const std::vector<Refusal> refusals{
      {"# a model\n{problem: {name: p, mustbe: <10.0} variables: {a: 2} functions: {}}", "CFN"},
      {"MARKOV\n2\n2 2\n1\n", "UAI"},
      {"c clauses\np wcnf 2 1 9\n1 1 0\n", "DIMACS"},
      {R"({"status": "FINISHED", "variables": [1]})", "this JSON is not a problem"},
      {"[1, 2]", "this JSON is not a problem"},
      {"{\"domains\": {\"d\": [1}\n", "not valid JSON"},
      {"\x1f\x8b\x08", "gzip"},
      {"BZh41AY&SY", "bzip2"},
      {"\xfd"
       "7zXZ",
       "xz"},
      {"PK\x03\x04", "zip"},
      {"```\ndomains:\n```", "Markdown"}};
  expect_refused(refusals);
  for (const Refusal& refusal : refusals) {
    EXPECT_THAT([&] { parse_problem(refusal.text, "f"); },
                testing::ThrowsMessage<Error>(testing::Not(HasSubstr("YAML"))));
  }
}

TEST(Modelling, ReadsXmlWithDecimalOrCountedDomains) {
  const auto read = [](const std::string& domain, const std::string& relation) {
    return functions_of(parse_problem(
        "<instance><domains>" + domain +
            "</domains><variables><variable name='a' domain='D'/></variables><relations>" +
            relation +
            "</relations><constraints><constraint name='c' scope='a' "
            "reference='R'/></constraints></instance>",
        "f"));
  };
  EXPECT_THAT(read("<domain name='D'>-0.5 1.0 2..3</domain>",
                   "<relation name='R' semantics='soft'>7: -.50|1|8: 3.0|0.25</relation>"),
              ElementsAre("c - [a] 7 7 0 8"));
  EXPECT_THAT(read("<domain name='D' nbValues='3'/>", "<relation name='R'>4:1|5:3</relation>"),
              ElementsAre("c - [a] 4 0 5"));
}

TEST(Wcsp, ReadsTablesSharedOnesAndConstants) {
  const Problem problem = parse_problem(
      "# made by hand\npair 3 2 4 9\n2 2 2\n-2 0 1 1 2\n0 0 9\n1 0 4\n2 2 1 1 -1\n0 3 0\n1 2 12 "
      "1\n1 0\n",
      "f");
  EXPECT_THAT(functions_of(problem), ElementsAre("f0 - [x0 x1] X 1 4 1", "f1 - [x2 x1] X 1 4 1",
                                                 "f2 - [] 3", "f3 - [x2] X 0"));
  EXPECT_EQ(problem.functions[1].place, "f:7");
  EXPECT_EQ(problem.forbidden_total, 9);
}

TEST(Wcsp, RefusesBadFiles) {
  expect_refused({{"2 0 1 0 1\n0 1", "f:4: function 'f0': the file ends where a cost should be"},
                  {"2 0 2 0 0", "a variable's number cannot be '2'"},
                  {"2 0 0 0 0", "listed twice"},
                  {"1 0 0 1\n2 5", "a value cannot be '2'"},
                  {"1 0 0 1\n1 0.5", "a cost cannot be '0.5'"},
                  {"2 0 1 -1 salldiff var 1", "'salldiff' is given by a keyword"},
                  {"1 0 0 -1", "the number of tuples cannot be '-1'"},
                  {"1 0 0 0\n1 1 0 0", "goes on after its 1 functions"}},
                 "p 2 3 1 9\n2 3\n");
  expect_refused({{"p 2 3 2 9\n2 3\n-1 0 0 0\n1 1 0 -1", "other domain sizes"},
                  {"p 1 9 0 9\n-9", "the size of a domain cannot be '-9'"},
                  {"p 1 9 0 9\n2000000", "limit of 1,000,000 values", Status::too_large}});
}

}  // namespace
}  // namespace asymdpop
