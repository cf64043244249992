#include "cli/console/command.h"

#include <cmath>
#include <map>
#include <string_view>
#include <utility>

#include "common/base/numeral.h"
#include "common/base/text.h"

namespace asymdpop {
namespace {

std::multimap<int, Command (*)()>& makers() {
  static std::multimap<int, Command (*)()> by_place;
  return by_place;
}

}  // namespace

std::uint64_t parse_size(const std::string& text) {
  std::string upper;
  for (const char letter : text) upper += to_upper(letter);
  std::string_view rest = upper;
  const std::string_view numeral = rest.substr(0, rest.find_first_of(" KMGTB"));
  double size = read_numeral<double>(numeral).value_or(0);
  rest.remove_prefix(numeral.size());
  if (rest.starts_with(' ')) rest.remove_prefix(1);
  const std::size_t power = rest.empty() ? 0 : std::string_view("KMGT").find(rest.front()) + 1;
  if (power > 0) rest.remove_prefix(1);
  size *= std::pow(1024.0, static_cast<double>(power));
  const bool ends_well = rest.empty() || rest == "B" || (power > 0 && rest == "IB");
  if (!ends_well || !(size >= 1 && size < 0x1p62)) {
    throw bad_input("give a size such as 256M or 4G");
  }
  return static_cast<std::uint64_t>(size);
}

double parse_number(const std::string& text, double least, double most) {
  const std::optional<double> number = read_numeral<double>(text);
  if (number && *number >= least && *number <= most) return *number;
  throw bad_input("give a number from {} to {}", least, most);
}

std::uint64_t parse_count(const std::string& text, std::uint64_t least, std::uint64_t most) {
  const std::optional<std::uint64_t> count = read_numeral<std::uint64_t>(text);
  if (count && *count >= least && *count <= most) return *count;
  throw bad_input("give a whole number from {} to {}", least, most);
}

Option flag(std::string name, std::string help, bool& target) {
  return {.name = std::move(name),
          .help = std::move(help),
          .takes = Option::Takes::nothing,
          .accept = [&target](const std::string&) { target = true; }};
}

Option text_option(std::string name, std::string value_name, std::string help,
                   std::string& target) {
  return {.name = std::move(name),
          .value_name = std::move(value_name),
          .help = std::move(help),
          .accept = [&target](const std::string& text) { target = text; }};
}

Option choice_option(std::string name, std::string help, std::vector<std::string> choices,
                     std::string& target) {
  const bool positional = !name.starts_with('-');
  Option option = text_option(std::move(name), positional ? "" : "NAME", std::move(help), target);
  option.required = positional;
  option.choices = std::move(choices);
  return option;
}

Option count_option(std::string name, std::string help, std::uint64_t least, std::uint64_t most,
                    std::uint64_t& target) {
  return {.name = std::move(name),
          .value_name = "N",
          .help = std::move(help),
          .accept = [&target, least, most](const std::string& text) {
            target = parse_count(text, least, most);
          }};
}

Option number_option(std::string name, std::string value_name, std::string help, double least,
                     double most, double& target) {
  return {.name = std::move(name),
          .value_name = std::move(value_name),
          .help = std::move(help),
          .accept = [&target, least, most](const std::string& text) {
            target = parse_number(text, least, most);
          }};
}

Option size_option(std::string name, std::string help, std::uint64_t& target) {
  return {.name = std::move(name),
          .value_name = "SIZE",
          .help = std::move(help),
          .accept = [&target](const std::string& text) { target = parse_size(text); }};
}

Option optional_argument(std::string name, std::string help, std::string& target) {
  return text_option(std::move(name), "", std::move(help), target);
}

Option argument(std::string name, std::string help, std::string& target) {
  Option option = optional_argument(std::move(name), std::move(help), target);
  option.required = true;
  return option;
}

Option arguments(std::string name, std::string help, std::vector<std::string>& target) {
  return {.name = std::move(name),
          .help = std::move(help),
          .takes = Option::Takes::many,
          .required = true,
          .accept = [&target](const std::string& text) { target.push_back(text); }};
}

Registration::Registration(int place, Command (*make)()) { makers().emplace(place, make); }

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  for (const auto& [place, make] : makers()) commands.push_back(make());
  return commands;
}

}  // namespace asymdpop
