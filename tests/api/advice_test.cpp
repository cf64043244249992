#include <asymdpop/asymdpop.h>
#include <gmock/gmock.h>

#include <numeric>
#include <string>
#include <vector>

namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

asymdpop::Problem all_different(int variables, int values) {
  asymdpop::Problem problem;
  std::vector<int> domain(values);
  std::iota(domain.begin(), domain.end(), 0);
  for (int one = 0; one < variables; ++one) {
    problem.variable("x" + std::to_string(one), domain);
    for (int other = 0; other < one; ++other) {
      problem.cost("1 if x" + std::to_string(one) + " == x" + std::to_string(other) + " else 0");
    }
  }
  return problem;
}

auto advises(const std::string& remedy) {
  return testing::ThrowsMessage<asymdpop::Error>(
      AllOf(HasSubstr(remedy), Not(HasSubstr("--")), Not(HasSubstr("YAML"))));
}

TEST(Advice, NamesTheOptionsThatTheLibraryHas) {
  EXPECT_THAT([] { asymdpop::solve(all_different(2, 2), {.memory_limit = 1}); },
              advises("try memory_limit = "));
  EXPECT_THAT([] { all_different(1, 2).cost("y = x0 return y"); }, advises("a new line"));
}

TEST(Advice, LeavesOutTheOptionsThatItLacks) {
  EXPECT_THAT([] { asymdpop::solve(all_different(12, 14), {.mode = asymdpop::Mode::plain}); },
              advises("; try "));
}

TEST(Advice, LeavesNamesAloneAndRewordsNotes) {
  asymdpop::Problem problem = all_different(1, 2);
  problem.cost("x0 == 1", {.name = "no --force"});
  std::vector<std::string> notes;
  asymdpop::solve(problem, {.on_note = [&](const std::string& note) { notes.push_back(note); }});
  EXPECT_THAT(notes,
              testing::ElementsAre(AllOf(HasSubstr("'no --force'"), HasSubstr("call require"))));
}

}  // namespace
