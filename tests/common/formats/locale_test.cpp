#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <locale>

#include "common/formats/write.h"
#include "tests/common/formats/support.h"

namespace asymdpop {
namespace {

// Makes a real locale, and sets it for C and C++ as a program may that uses the library.
class InLocale {
 public:
  InLocale(const std::string& language, const std::string& encoding) {
    EXPECT_NE(::mkdtemp(folder_.data()), nullptr);
    const std::string command =
        fmt::format("localedef -i {0} -f {1} '{2}/{0}'", language, encoding, folder_);
    EXPECT_EQ(std::system(command.c_str()), 0) << "install the package 'locales'";
    ::setenv("LOCPATH", folder_.c_str(), 1);
    std::locale::global(std::locale(language));
  }
  InLocale(const InLocale&) = delete;
  ~InLocale() {
    std::locale::global(std::locale::classic());
    ::unsetenv("LOCPATH");
    std::filesystem::remove_all(folder_);
  }

 private:
  std::string folder_ = testing::TempDir() + "locale-XXXXXX";
};

const std::string kYaml = R"yaml(# The version has a point too.
%YAML 1.2
---
domains: {d: {values: [0.5, 1000]}}
variables: {x: {domain: d}}
constraints:
  table: {variables: x, costs: [1234.5, 2.5e-1]}
  code: {function: "0.25 * x + float('1.5') + round(1.26, 1) + len(str(0.125))"}
  cases: {function: "len({'i'.upper(), 'I'}) + 10 * len({'I'.lower(), 'i'}) + 'I'.isalpha()"}
)yaml";

const std::string kXml = R"(<instance><domains><domain name="D">1000 2000</domain></domains>
<variables><variable name="a" domain="D"/></variables>
<functions><function name="F"><parameters>int X</parameters>
<expression><functional>mul(X, 0.125)</functional></expression></function></functions>
<constraints><constraint name="c" scope="a" reference="F"/></constraints></instance>)";

std::vector<std::string> in_every_format(const std::string& text) {
  std::vector<std::string> files;
  for (const std::string& format : format_names()) {
    files.push_back(write_problem(parse_problem(text, "f"), format).text);
    files.push_back(write_yaml(parse_problem(files.back(), "f")));
  }
  return files;
}

TEST(Locale, ChangesNothingThatIsReadOrWritten) {
  const std::vector<std::string> files = in_every_format(kYaml);
  // Both write 0,25 for 0.25. In Turkish, the capital of i is not I.
  for (const auto& [language, encoding] :
       {std::pair{"de_DE", "ISO-8859-1"}, std::pair{"tr_TR", "ISO-8859-9"}}) {
    const InLocale locale(language, encoding);
    ASSERT_STREQ(std::localeconv()->decimal_point, ",");
    EXPECT_THAT(functions_of(parse_problem(kXml, "f")), testing::ElementsAre("c - [a] 125 250"));
    EXPECT_THAT(
        functions_of(parse_problem(kYaml, "f")),
        testing::ElementsAre("table - [x] 1234.5 0.25", "code - [x] 7.925 257.8", "cases - [] 12"));
    EXPECT_EQ(in_every_format(kYaml), files);
  }
}

}  // namespace
}  // namespace asymdpop
