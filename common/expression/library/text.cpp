#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "common/base/error.h"
#include "common/expression/library/helpers.h"
#include "common/input/words.h"

// `str`, and the methods of strings.
namespace asymdpop::expression {
namespace {

constexpr std::size_t kNowhereInText = std::string_view::npos;

// These are the spaces of str.isspace. `int` and `float` pass over all but the first four.
constexpr std::string_view kSpaces =
    "\x1c\x1d\x1e\x1f \t\n\v\f\r\u0085\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007"
    "\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000";

// Unlike std::string::find, memmem takes linear time.
std::size_t find_part(std::string_view text, std::string_view part, std::size_t from) {
  const void* found = ::memmem(text.data() + from, text.size() - from, part.data(), part.size());
  return found == nullptr ? kNowhereInText : static_cast<const char*>(found) - text.data();
}

std::vector<std::string_view> pieces_between(std::string_view text, const Object& separator) {
  const std::string& mark = text_in(separator);
  if (mark.empty()) throw bad_input("the string to look for is empty; give one with a letter");
  std::vector<std::string_view> pieces;
  for (std::size_t start = 0, end = 0; end != kNowhereInText; start = end + mark.size()) {
    end = find_part(text, mark, start);
    pieces.push_back(text.substr(start, end - start));
  }
  return pieces;
}

// Returns the letter that starts at byte `at`.
std::string_view letter_at(std::string_view text, std::size_t at) {
  return text.substr(at, std::max(1, std::countl_one(static_cast<unsigned char>(text[at]))));
}

// No letter of UTF-8 is found inside another, so a string can stand for the set of its letters.
bool is_among(std::string_view letter, std::string_view letters) {
  return find_part(letters, letter, 0) != kNowhereInText;
}

std::vector<std::string_view> words_in(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end) {
    while (end < text.size() && !is_among(letter_at(text, end), kSpaces)) {
      end += letter_at(text, end).size();
    }
    if (end > start) words.push_back(text.substr(start, end - start));
    if (end < text.size()) end += letter_at(text, end).size();
  }
  return words;
}

std::string_view stripped(std::string_view text, std::string_view letters, bool from_left,
                          bool from_right) {
  while (from_left && !text.empty() && is_among(letter_at(text, 0), letters)) {
    text.remove_prefix(letter_at(text, 0).size());
  }
  while (from_right && !text.empty()) {
    std::size_t last = text.size() - 1;
    while ((text[last] & 0xc0) == 0x80) --last;
    if (!is_among(text.substr(last), letters)) break;
    text = text.substr(0, last);
  }
  return text;
}

Object joined(std::span<const std::string_view> pieces, std::string_view separator) {
  std::string text;
  for (const std::string_view& piece : pieces) {
    if (&piece != pieces.data()) text += separator;
    check_weight((text += piece).size());
  }
  return make_text(std::move(text));
}

// Other letters have cases and kinds too, which only Unicode's tables could tell.
const std::string& ascii_in(const Object& object) {
  const std::string& text = text_in(object);
  if (std::ranges::all_of(text, [](unsigned char letter) { return letter < 0x80; })) return text;
  throw bad_input("this method takes only ASCII, which {} is not; compare the strings themselves",
                  describe(object));
}

Object split(Arguments arguments) {
  const std::string_view text = text_in(arguments[0]);
  std::vector<std::string_view> pieces =
      arguments.size() > 1 ? pieces_between(text, arguments[1]) : words_in(text);
  if (const std::int64_t most = arguments.size() > 2 ? whole_in(arguments[2]) : -1;
      most >= 0 && most < std::ssize(pieces)) {
    pieces.resize(most + 1);
    pieces.back() = text.substr(pieces.back().data() - text.data());
  }
  std::vector<Object> texts;
  texts.reserve(pieces.size());
  for (const std::string_view piece : pieces) texts.push_back(make_text(std::string(piece)));
  return list_of(std::move(texts));
}

Object join(Arguments arguments) {
  const std::vector<Object> items = items_of(arguments[1]);
  std::vector<std::string_view> pieces;
  pieces.reserve(items.size());
  for (const Object& item : items) pieces.emplace_back(text_in(item));
  return joined(pieces, text_in(arguments[0]));
}

Object replace(Arguments arguments) {
  return joined(pieces_between(text_in(arguments[0]), arguments[1]), text_in(arguments[2]));
}

template <bool kFromLeft, bool kFromRight>
Object strip(Arguments arguments) {
  std::string letters(arguments.size() > 1 ? std::string_view(text_in(arguments[1])) : kSpaces);
  // Each letter of the text is looked for in them. Of ASCII, there are only so many.
  constexpr std::size_t kMostLetterBytes = 1000;
  if (letters.size() > kMostLetterBytes) {
    std::ranges::sort(letters = ascii_in(arguments[1]));
    letters.erase(std::unique(letters.begin(), letters.end()), letters.end());
  }
  return make_text(std::string(stripped(text_in(arguments[0]), letters, kFromLeft, kFromRight)));
}

template <bool kAtStart>
bool has_at_edge(std::string_view text, const Object& part) {
  return kAtStart ? text.starts_with(text_in(part)) : text.ends_with(text_in(part));
}

template <bool kAtStart>
Object has_edge(Arguments arguments) {
  const std::string& text = text_in(arguments[0]);
  if (!is_a(arguments[1], Container::Kind::tuple)) {
    return has_at_edge<kAtStart>(text, arguments[1]);
  }
  return std::ranges::any_of(as_container(arguments[1])->items, [&text](const Object& part) {
    return has_at_edge<kAtStart>(text, part);
  });
}

template <bool kAtStart>
Object without_edge(Arguments arguments) {
  const std::string& text = text_in(arguments[0]);
  const std::size_t cut =
      has_at_edge<kAtStart>(text, arguments[1]) ? text_in(arguments[1]).size() : 0;
  return make_text(text.substr(kAtStart ? cut : 0, text.size() - cut));
}

template <char (*kChange)(char)>
Object with_case(Arguments arguments) {
  std::string text = ascii_in(arguments[0]);
  std::ranges::transform(text, text.begin(), kChange);
  return make_text(std::move(text));
}

template <bool (*kHolds)(char)>
Object is_all(Arguments arguments) {
  const std::string& text = ascii_in(arguments[0]);
  return !text.empty() && std::ranges::all_of(text, kHolds);
}

std::int64_t letters_in(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

Object find(Arguments arguments) {
  const std::string_view text = text_in(arguments[0]);
  const std::size_t at = find_part(text, text_in(arguments[1]), 0);
  return at == kNowhereInText ? -1 : letters_in(text.substr(0, at));
}

Object with_zeros(Arguments arguments) {
  std::string text = text_in(arguments[0]);
  const std::int64_t letters = letters_in(text);
  const auto zeros = static_cast<std::size_t>(std::max(letters, whole_in(arguments[1])) - letters);
  check_weight(zeros);
  return make_text(text.insert(text.starts_with('-') || text.starts_with('+') ? 1 : 0, zeros, '0'));
}

constexpr auto kTextTable = std::to_array<Builtin>({
    {"split", 1, 3, split},
    {"join", 2, 2, join, kReadsInOrder},
    {"replace", 3, 3, replace},
    {"strip", 1, 2, strip<true, true>},
    {"lstrip", 1, 2, strip<true, false>},
    {"rstrip", 1, 2, strip<false, true>},
    {"startswith", 2, 2, has_edge<true>},
    {"endswith", 2, 2, has_edge<false>},
    {"removeprefix", 2, 2, without_edge<true>},
    {"removesuffix", 2, 2, without_edge<false>},
    {"lower", 1, 1, with_case<to_lower>},
    {"upper", 1, 1, with_case<to_upper>},
    {"isdigit", 1, 1, is_all<is_digit>},
    {"isalpha", 1, 1, is_all<is_alpha>},
    {"find", 2, 2, find},
    {"zfill", 2, 2, with_zeros},
});

}  // namespace

constexpr std::span<const Builtin> kTextMethods = kTextTable;

Object to_text(Arguments arguments) {
  const Object& object = arguments[0];
  if (as_text(object) != nullptr) return object;
  if (const auto* flag = std::get_if<bool>(&object)) return make_text(*flag ? "True" : "False");
  if (is_whole(object)) return make_text(std::to_string(to_whole(object)));
  std::string digits = fmt::format("{}", to_real(number_in(object)));
  if (digits.find_first_not_of("-0123456789") == kNowhereInText) digits += ".0";
  return make_text(digits == "-nan" ? "nan" : digits);
}

std::string_view without_spaces(std::string_view number) {
  return stripped(number, kSpaces.substr(4), true, true);
}

Object count_in_text(Arguments arguments) {
  const std::string& text = text_in(arguments[0]);
  if (text_in(arguments[1]).empty()) return letters_in(text) + 1;
  return std::int64_t{std::ssize(pieces_between(text, arguments[1])) - 1};
}

Object index_in_text(Arguments arguments) {
  Object at = find(arguments);
  if (to_whole(at) >= 0) return at;
  throw bad_input("{} is not in {}; guard it with 'if'", describe(arguments[1]),
                  describe(arguments[0]));
}

}  // namespace asymdpop::expression
