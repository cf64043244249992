#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/base/text.h"

namespace asymdpop {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);

// Removes the first word of `text` and returns it. The result is empty if there is none.
inline std::string_view take_word(std::string_view& text) {
  std::size_t start = 0;
  while (start < text.size() && is_space(text[start])) ++start;
  std::size_t end = start;
  while (end < text.size() && !is_space(text[end])) ++end;
  const std::string_view word(text.data() + start, end - start);
  text.remove_prefix(end);
  return word;
}

std::vector<std::string_view> split_words(std::string_view text);

// Returns a user's text as a message shows it: in quotes, on one line, and cut if it is long.
std::string quote(std::string_view text);

// Returns whether `word` looks like a slip for `intended`: another case, or a letter or two off.
bool is_near_miss(std::string_view word, std::string_view intended);

// Returns "did you mean 'owner'?" if one of `candidates` is near `word`, else `remedy`.
template <typename Words>
std::string did_you_mean(std::string_view word, const Words& candidates, std::string_view remedy) {
  for (const auto& candidate : candidates) {
    if (is_near_miss(word, candidate)) return "did you mean " + quote(candidate) + "?";
  }
  return std::string(remedy);
}

// Hands out names that differ from each other.
class UniqueNames {
 public:
  // Returns `wanted` if it is free, else `wanted_2`, `wanted_3` and so on.
  std::string claim(const std::string& wanted);

 private:
  std::unordered_map<std::string, std::size_t> claims_;
};

}  // namespace asymdpop
