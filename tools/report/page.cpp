#include "tools/report/page.h"

#include <fstream>
#include <string>

#include "common/base/error.h"

namespace asymdpop {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kOpening =
    "<!doctype html>\n<!-- Written by asymdpop report, which may replace it. -->\n";
constexpr std::string_view kGap = "{{data}}";

bool opens_as_report(const fs::path& path) {
  std::string opening(kOpening.size(), '\0');
  std::ifstream(path).read(opening.data(), static_cast<std::streamsize>(opening.size()));
  return opening == kOpening;
}

// Without "<", no name can end the script element that holds the data.
std::string inert(std::string_view json) {
  std::string text;
  for (const char character : json) {
    if (character == '<') {
      text += "\\u003c";
    } else {
      text += character;
    }
  }
  return text;
}

void check_replaceable(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::symlink_status(path, error);
  if (!fs::exists(status) || (fs::is_regular_file(status) && opens_as_report(path))) return;
  throw bad_input(
      "{} exists and is not an earlier report; move it, or name another file with --out",
      path.string());
}

}  // namespace

void write_page(const fs::path& path, const Json& data, Access access) {
  std::string page = fmt::format("{}{}", kOpening, page_template());
  page.replace(page.find(kGap), kGap.size(), inert(to_line(data)));
  check_replaceable(path);
  replace_file(path, page, access);
}

}  // namespace asymdpop
