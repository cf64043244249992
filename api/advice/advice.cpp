#include "api/advice/advice.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <span>

namespace asymdpop {
namespace {

struct Phrase {
  std::string_view shell;
  std::string_view python;
  std::optional<std::string_view> cpp;  // Without one, C++ has no such option.
};

// The first that fits is taken. A flag without a row is a keyword in Python, and lacking in C++.
constexpr auto kPhrases = std::to_array<Phrase>({
    {"--secure", "secure=True", "Mode::secure"},
    {"--search SECONDS", "search=SECONDS", "search_seconds"},
    {"--search", "search", "search_seconds"},
    {"--sealed", "sealed=True", "Mode::sealed"},
    {"--prune on", "prune=True", "Mode::pruned"},
    {"--prune off", "prune=False", "Mode::plain"},
    {"--force", "force=True"},
    {"--in-process", "in_process=True"},
    {"--reveal own", "reveal=\"own\""},
    {"--tree planned", "tree=\"planned\""},
    {"--timeout", "timeout", "timeout_seconds"},
    {"--join-timeout", "join_timeout", "join_timeout_seconds"},
    {"--gap", "gap", "gap_percent"},
    {"--memory-limit", "memory_limit", "memory_limit"},
    {"--run-dir", "run_dir", "run_dir"},
    {"--cluster", "cluster", "cluster"},
    {"--key", "key", "key"},
    {"--listen", "listen", "'listen' in the agent's file"},
    {"--log-payloads", "log_payloads=True"},
    {"--problem", "the argument 'problem'"},
    {", or add --format", "", ""},
    {", or see with 'asymdpop plan' what the run needs", ", or see with plan() what it needs", ""},
    {"'asymdpop solve' prints", "a result has as run_dir"},
    {"'asymdpop solve'", "solve()", "solve()"},
    {"'asymdpop agent'", "join()", "join()"},
    {"'ulimit -n'", "RLIMIT_NOFILE", "RLIMIT_NOFILE"},
    {"'ulimit -u'", "RLIMIT_NPROC", "RLIMIT_NPROC"},
});

// These stay in a message about a line of a file.
constexpr auto kFilePhrases = std::to_array<Phrase>({
    {"write it under 'require:'", "call require", "call require"},
    {"write a large table under 'costs'", "give cost() a table", "give cost() a table"},
    {"under 'variables'", "with variable()", "with variable()"},
    {" (in YAML, 'function: |' keeps the lines apart)", "", ""},
});

// No library runs the coordinator, so its flags stay flags.
constexpr std::string_view kAboutCoordinator = "the coordinator with --";

// Removes a place that is in no file of the caller's. Returns whether a line of one is meant.
bool settle_place(std::string_view& message) {
  const std::string_view place = message.substr(0, message.find(": "));
  const std::string_view name = place.substr(0, place.find_last_not_of("0123456789") + 1);
  if (name != "standard input" && name != "standard input:" && name != "the problem:")
    return name.ends_with(':');
  message.remove_prefix(std::min(place.size() + 2, message.size()));
  return false;
}

const Phrase* phrase_at(std::string_view text, std::span<const Phrase> phrases) {
  const auto found = std::ranges::find_if(
      phrases, [text](const Phrase& phrase) { return text.starts_with(phrase.shell); });
  return found == phrases.end() ? nullptr : &*found;
}

// Removes the start of `rest` up to the first of `ends`, and returns it.
std::string_view take_until(std::string_view& rest, std::string_view ends) {
  const std::string_view taken = rest.substr(0, rest.find_first_of(ends));
  rest.remove_prefix(taken.size());
  return taken;
}

// Takes the value after a flag, as in "--kp 2" or "--algorithm dpop", if there is one.
std::string_view take_value(std::string_view flag, std::string_view& rest) {
  const bool is_number = rest.find_first_of("0123456789") == 1;
  const bool is_name = flag == "--algorithm" && !rest.starts_with(" cannot be");
  if (!rest.starts_with(' ') || !(is_number || is_name)) return {};
  rest.remove_prefix(1);
  return take_until(rest, " ,;");
}

std::string as_setting(Api api, std::string_view value) {
  if (value.empty()) return "";
  if (api == Api::cpp) return fmt::format(" = {}{}", value, value.ends_with('M') ? "iB" : "");
  const bool is_number = value.find_first_not_of("0123456789.") == std::string_view::npos;
  return is_number ? fmt::format("={}", value) : fmt::format("=\"{}\"", value);
}

// Drops the remedy that a flag is part of, if another stands before it.
void do_without_flag(std::string& said, std::string_view& rest) {
  const std::size_t other = said.rfind(" or ");
  if (other == std::string::npos || said.find(';', other) != std::string::npos) {
    said += "a smaller problem";
    return;
  }
  said.resize(other);
  if (said.ends_with(',')) said.pop_back();
  take_until(rest, ",;");
}

void reword_flag(Api api, const Phrase* phrase, std::string& said, std::string_view& rest) {
  const std::string_view flag = phrase != nullptr ? phrase->shell : take_until(rest, " ,;");
  if (phrase != nullptr) rest.remove_prefix(flag.size());
  const std::string setting = as_setting(api, take_value(flag, rest));
  if (api == Api::cpp && (phrase == nullptr || !phrase->cpp)) return do_without_flag(said, rest);
  std::string keyword(flag.substr(2));
  std::ranges::replace(keyword, '-', '_');
  if (phrase != nullptr) keyword = api == Api::cpp ? phrase->cpp.value_or("") : phrase->python;
  said += keyword + setting;
}

bool starts_with_flag(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" ,;"));
  return word.size() > 2 && word.starts_with("--") &&
         word.find_first_not_of("-abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
}

}  // namespace

std::string reworded_for(Api api, std::string_view message) {
  const bool is_about_file = settle_place(message);
  std::string said;
  std::string_view rest = message;
  while (!rest.empty() && !rest.starts_with(kAboutCoordinator)) {
    const Phrase* phrase = phrase_at(rest, kPhrases);
    if (phrase == nullptr && !is_about_file) phrase = phrase_at(rest, kFilePhrases);
    const bool starts_word = said.empty() || said.ends_with(' ');
    if (starts_word && starts_with_flag(rest)) {
      reword_flag(api, phrase, said, rest);
    } else if (phrase != nullptr && !rest.starts_with("--")) {
      said += api == Api::cpp ? phrase->cpp.value_or(phrase->shell) : phrase->python;
      rest.remove_prefix(phrase->shell.size());
    } else {
      const bool opens_quote = starts_word && rest.starts_with('\'');
      said += rest.front();
      rest.remove_prefix(1);
      if (opens_quote) said += take_until(rest, "'");
    }
  }
  return said.append(rest);
}

}  // namespace asymdpop
