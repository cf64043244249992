#include "common/input/other_formats.h"

#include <algorithm>
#include <array>

#include "common/input/words.h"

namespace asymdpop {
namespace {

struct Packing {
  std::string_view mark;
  std::string_view format;
  std::string_view unpacker;
};

constexpr std::array<Packing, 7> kPackings{{
    {"\x1f\x8b", "gzip", "gunzip"},
    {"BZh91AY&SY", "bzip2", "bunzip2"},
    {"\xfd"
     "7zXZ",
     "xz", "unxz"},
    {"\x28\xb5\x2f\xfd", "zstd", "unzstd"},
    {"PK\x03\x04", "zip", "unzip"},
    {"7z\xbc\xaf", "7z", "7z x"},
    {{"\x5d\0\0", 3}, "lzma", "unlzma"},
}};

// Returns the text from the first line that does not start with one of `marks`.
std::string_view after_comments(std::string_view text,
                                std::initializer_list<std::string_view> marks) {
  for (text = trim(text);; text = trim(text.substr(std::min(text.find('\n'), text.size())))) {
    std::string_view rest = text;
    const std::string_view word = take_word(rest);
    if (!is_one_of(word, marks) && !word.starts_with('#')) return text;
  }
}

}  // namespace

bool looks_like_json(const Source& source) {
  const std::string_view text = trim(source.text);
  if (text.empty() || (text[0] != '{' && text[0] != '[')) return false;
  const std::string_view inside = trim(text.substr(1));
  return text[0] == '[' || inside.starts_with('"') || inside.starts_with('}');
}

void refuse_packed_file(std::string_view bytes, const std::string& name) {
  for (const auto& [mark, format, unpacker] : kPackings) {
    // The digit in bzip2's mark is its block size.
    const bool is_bzip = format == "bzip2" && bytes.starts_with("BZh") && bytes.size() > 4 &&
                         bytes.substr(4).starts_with(mark.substr(4));
    if (!is_bzip && !bytes.starts_with(mark)) continue;
    throw bad_input("{}: the file is compressed with {}; unpack it first, with {}", name, format,
                    unpacker);
  }
}

void refuse_other_format(const Source& source) {
  const auto refuse = [&source](std::string_view format) {
    throw Place{&source}.error(
        "this is {}, which is not read; convert it to WCSP, as 'toulbar2 FILE -z=1' does", format);
  };
  std::string_view text = after_comments(source.text, {"c"});
  if (text.starts_with("```")) {
    throw Place{&source}.error(
        "the problem is inside a Markdown block; remove the lines that start with ```");
  }
  const bool has_cfn_heading =
      text.starts_with('{') && text.substr(0, 1000).find("mustbe") != std::string_view::npos;
  if (has_cfn_heading && text.find("domains") == std::string_view::npos) {
    refuse("toulbar2's CFN format");
  }
  const std::string_view first = take_word(text);
  const std::string_view second = take_word(text);
  if (is_one_of(first, {"MARKOV", "BAYES"})) refuse("the UAI format");
  if (first == "p" && is_one_of(second, {"cnf", "wcnf"})) refuse("the DIMACS format");
}

FileError other_json(Place place) {
  return place.error(
      "this JSON is not a problem that is read here; give an object with \"domains\", "
      "\"variables\" and \"constraints\", as docs/problem-file.md describes");
}

}  // namespace asymdpop
