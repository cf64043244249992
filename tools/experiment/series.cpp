#include "tools/experiment/series.h"

#include <algorithm>
#include <span>

#include "agent/registry/registry.h"
#include "common/base/error.h"
#include "common/input/number.h"

namespace asymdpop {
namespace {

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else if (letter != ' ') {
      parts.back() += letter;
    }
  }
  return parts;
}

std::uint32_t parse_limit(const std::string& text, std::uint32_t least) {
  constexpr std::uint32_t kMost = 1000;
  if (text == "all") return kAll;
  const std::optional<std::uint32_t> limit = parse_number<std::uint32_t>(text);
  if (limit >= least && limit <= kMost) return *limit;
  throw bad_input("give a whole number from {} to {}", least, kMost);
}

wire::Settings parse_settings(const std::string& label) {
  const std::vector<std::string> words = split(label, ':');
  wire::Settings settings = default_settings();
  settings.set_algorithm(words.front());
  settings.set_tree_by_degree(true);
  for (const std::string& word : std::span(words).subspan(1)) {
    if (word.starts_with("kp=")) {
      settings.set_kp(parse_limit(word.substr(3), 2));
    } else if (word.starts_with("ke=")) {
      settings.set_ke(parse_limit(word.substr(3), 1));
    } else if (word == "planned") {
      settings.set_tree_by_degree(false);
    } else if (word == "sealed") {
      settings.set_sealed(true);
    } else if (word == "secure") {
      settings.set_secure(true);
      settings.set_tree_by_degree(false);
    } else if (word == "pruned") {
      settings.set_prune(wire::Settings::ON);
      settings.set_tree_by_degree(false);
    } else {
      throw bad_input("after a colon, give kp=N, ke=N, planned, pruned, sealed or secure");
    }
  }
  find_algorithm(settings);  // This throws if there is no such algorithm or mode.
  return settings;
}

}  // namespace

std::vector<Series> parse_series(std::string_view list) {
  std::vector<Series> series;
  for (const std::string& label : split(list, ',')) {
    if (std::ranges::count(series, label, &Series::label) > 0) {
      throw bad_input("name {} only once", label);
    }
    series.push_back({label, parse_settings(label)});
  }
  return series;
}

}  // namespace asymdpop
