#include "common/input/words.h"

#include <algorithm>
#include <cstdlib>

namespace asymdpop {
namespace {

// An edit adds, drops or changes a letter, or swaps two neighbours.
bool within_edits(std::string_view left, std::string_view right, int edits) {
  while (!left.empty() && !right.empty() && left.front() == right.front()) {
    left.remove_prefix(1);
    right.remove_prefix(1);
  }
  if (left.empty() || right.empty()) return static_cast<int>(left.size() + right.size()) <= edits;
  if (edits == 0) return false;
  const bool swapped =
      left.size() > 1 && right.size() > 1 && left[0] == right[1] && left[1] == right[0];
  return within_edits(left.substr(1), right, edits - 1) ||
         within_edits(left, right.substr(1), edits - 1) ||
         within_edits(left.substr(1), right.substr(1), edits - 1) ||
         (swapped && within_edits(left.substr(2), right.substr(2), edits - 1));
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = to_lower(letter);
  return lower;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (auto word = take_word(text); !word.empty(); word = take_word(text)) words.push_back(word);
  return words;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::size_t end = std::min(text.size(), kLongest);
  while (end < text.size() && (text[end] & 0xc0) == 0x80) ++end;  // Keep the last letter whole.
  std::string shown(text.substr(0, end));
  std::ranges::replace_if(
      shown, [](char letter) { return letter == '\n' || letter == '\0'; }, ' ');
  return "'" + shown + (end < text.size() ? "...'" : "'");
}

bool is_near_miss(std::string_view word, std::string_view intended) {
  const int edits = intended.size() >= 8 ? 2 : (intended.size() >= 3 ? 1 : 0);
  if (word == intended || std::abs(std::ssize(word) - std::ssize(intended)) > edits) return false;
  return within_edits(lower_case(word), lower_case(intended), edits);
}

std::string UniqueNames::claim(const std::string& wanted) {
  std::size_t& claims = claims_[wanted];
  if (++claims == 1) return wanted;
  for (;; ++claims) {
    std::string numbered = wanted + "_" + std::to_string(claims);
    if (claims_.try_emplace(numbered, 1).second) return numbered;
  }
}

}  // namespace asymdpop
