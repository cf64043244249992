#include "common/expression/tokens.h"

#include <algorithm>
#include <array>
#include <clocale>
#include <cstdlib>

#include "common/base/numeral.h"
#include "common/input/limits.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

bool is_in_word(char letter) {
  return is_alphanumeric(letter) || letter == '_' || (letter & 0x80) != 0;
}

// Reads past the end as zeros.
struct Scanner {
  std::string_view text;
  std::size_t at = 0;

  char peek(std::size_t ahead = 0) const { return at + ahead < text.size() ? text[at + ahead] : 0; }
  bool is_at(std::string_view letters, std::size_t ahead = 0) const {
    return letters.find(peek(ahead)) != letters.npos;
  }
  bool skip(std::string_view letters) { return is_at(letters) && ++at > 0; }
  void skip_all(std::string_view letters) {
    at = std::min(text.find_first_not_of(letters, at), text.size());
  }
  void skip_digits() {
    while (is_digit(peek())) at += peek(1) == '_' && is_digit(peek(2)) ? 2 : 1;
  }

  void skip_number() {
    constexpr std::string_view kHexadecimal = "0123456789abcdefABCDEF";
    if (peek() == '0' && is_at("xob", 1) && is_at(kHexadecimal, 2))
      return at += 2, skip_all(kHexadecimal);
    skip_digits();
    if (skip(".")) skip_digits();
    const std::size_t exponent = is_at("+-", 1) ? 2 : 1;
    if (is_at("eE") && is_digit(peek(exponent))) at += exponent, skip_digits();
  }

  bool skip_string() {
    std::size_t end = at + 1;
    while (end < text.size() && text[end] != peek() && text[end] != '\n')
      end += text[end] == '\\' ? 2 : 1;
    if (end >= text.size() || text[end] == '\n') return false;
    at = end + 1;
    return true;
  }

  // Returns nothing for a space or a comment.
  std::optional<Token::Kind> skip_token() {
    if (skip(" \t\f\r")) return std::nullopt;
    if (peek() == '#' || (peek() == '\\' && peek(1) == '\n')) {
      at = peek() == '#' ? std::min(text.find('\n', at), text.size()) : at + 2;
      return std::nullopt;
    }
    if (skip("\n")) return skip_all(" \t"), Token::Kind::line_break;
    if (is_digit(peek(peek() == '.' ? 1 : 0))) return skip_number(), Token::Kind::number;
    if (is_at("'\"") && skip_string()) return Token::Kind::string;
    if (is_in_word(peek())) {
      while (is_in_word(peek())) ++at;
      return Token::Kind::word;
    }
    const bool takes_equals = is_at("+-*/%<>=!:|&");
    at += is_at("*/<>&|") && peek(1) == peek() ? 2 : 1;
    if (takes_equals) skip("=");
    return Token::Kind::symbol;
  }
};

struct Refusal {
  std::string_view tokens;
  std::string_view message;
};

constexpr std::array<Refusal, 13> kRefusals{{
    {"while", "'while' loops are not supported; write 'for ... in range(...)' with 'break'"},
    {"lambda def class",
     "'def' and 'class' are not supported, and 'lambda' only as a key; write only the body, ending "
     "in 'return'"},
    {"import from for break continue",
     "this is a statement; give it a line of its own, in a body that ends in 'return'"},
    {"is", "'is' is not supported; write == or !="},
    {"None", "None is not supported; use a number"},
    {"&& || ~ !", "bitwise and C operators are not supported; write 'and', 'or' or 'not'"},
    {"^", "'^' is not supported; write ** for a power, or != for exclusive or"},
    {"<< >>", "shifts are not supported; multiply or divide by 2 ** n"},
    {":=", "':=' is not supported; assign on a line of its own"},
    {"=", "'=' and keyword arguments cannot stand here; write == to compare"},
    {"?", "'?' is not Python; write a if condition else b"},
    {"' \"", "the string is not closed; add the closing quote"},
    {"try raise assert with del global nonlocal yield async await",
     "this statement is not supported; use assignment, 'if', 'for' and 'return'"},
}};

const Refusal* refusal_of(std::string_view token) {
  for (const Refusal& refusal : kRefusals) {
    std::string_view rest = refusal.tokens;
    while (!rest.empty()) {
      if (take_word(rest) == token) return &refusal;
    }
  }
  return nullptr;
}

Object number_of(std::string_view text) {
  std::string digits(text);
  std::erase(digits, '_');
  const char prefix = digits.size() > 2 && digits[0] == '0' ? digits[1] : '0';
  const int base = prefix == 'x' ? 16 : (prefix == 'o' ? 8 : (prefix == 'b' ? 2 : 10));
  if (base == 10 && digits.find_first_of(".eE") != std::string::npos) {
    // Like Python, and unlike from_chars, this makes 1e999 infinite and 1e-999 zero.
    static const locale_t kPlain = ::newlocale(LC_ALL_MASK, "C", nullptr);
    return ::strtod_l(digits.c_str(), nullptr, kPlain);
  }
  if (const auto whole = read_numeral<std::int64_t>(digits.substr(base == 10 ? 0 : 2), base))
    return *whole;
  throw bad_input("{} is not a whole number of 64 bits; write a smaller one, or float('inf')",
                  quote(text));
}

Object string_of(std::string_view text) {
  constexpr std::string_view kEscapes = "\\'\"ntr";
  constexpr std::string_view kMeanings = "\\'\"\n\t\r";
  std::string value;
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if (text[i] != '\\') {
      value += text[i];
    } else if (const std::size_t escape = kEscapes.find(text[++i]); escape != kEscapes.npos) {
      value += kMeanings[escape];
    } else {
      throw bad_input("an escape in {} is not supported; write the letter itself, or \\\\",
                      quote(text));
    }
  }
  return make_text(std::move(value));
}

}  // namespace

Object literal_of(const Token& token) {
  return token.kind == Token::Kind::number ? number_of(token.text) : string_of(token.text);
}

bool is_keyword(std::string_view word) {
  return is_one_of(word, {"if", "elif", "else", "and", "or", "not", "in", "return", "pass", "True",
                          "False"}) ||
         refusal_of(word) != nullptr;
}

Tokens::Tokens(std::string_view text) : text_(text) {
  int open_brackets = 0;
  const auto add = [&](Token token) {
    if (token.kind == Token::Kind::symbol) {
      open_brackets += is_one_of(token.text, {"(", "[", "{"}) ? 1 : 0;
      open_brackets -= is_one_of(token.text, {")", "]", "}"}) ? 1 : 0;
    } else if (token.kind == Token::Kind::line_break || token.kind == Token::Kind::end) {
      if (open_brackets > 0 && token.kind != Token::Kind::end) return;
      if (!tokens_.empty() && tokens_.back().kind == Token::Kind::line_break) tokens_.pop_back();
      for (const char letter : token.text) {
        if (letter == ' ') ++token.indentation;
        if (letter == '\t') token.indentation += 8 - token.indentation % 8;
      }
    }
    tokens_.push_back(token);
  };
  add({Token::Kind::line_break, text.substr(0, text.find_first_not_of(" \t"))});
  for (Scanner scanner{text}; scanner.at < text.size();) {
    const std::size_t start = scanner.at;
    if (const auto kind = scanner.skip_token())
      add({*kind, text.substr(start, scanner.at - start)});
  }
  add({Token::Kind::end, text.substr(text.size())});
}

bool Tokens::mentions(std::initializer_list<std::string_view> texts) const {
  return std::ranges::any_of(tokens_,
                             [&](const Token& token) { return is_one_of(token.text, texts); });
}

void Tokens::drop_line_breaks() {
  std::erase_if(tokens_, [](const Token& token) { return token.kind == Token::Kind::line_break; });
}

const Token& Tokens::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& Tokens::take() {
  const Token& token = peek();
  ++next_;
  return token;
}

bool Tokens::accept(std::string_view text) {
  if (peek().text != text) return false;
  take();
  return true;
}

void Tokens::expect(std::string_view text) {
  if (!accept(text)) throw unexpected(quote(text));
}

std::optional<std::size_t> Tokens::find_in_item(std::string_view wanted) const {
  int depth = 0;
  for (std::size_t at = next_; at < tokens_.size(); ++at) {
    const std::string_view text = tokens_[at].text;
    if (depth == 0 && text == wanted) return at;
    if (text.size() != 1) continue;
    if (is_one_of(text, {"(", "[", "{"})) ++depth;
    if ((is_one_of(text, {")", "]", "}"}) && --depth < 0) || (depth == 0 && text == ",")) break;
  }
  return std::nullopt;
}

Error Tokens::error(std::string_view cause_and_remedy) const {
  const std::string_view rest = trim(text_.substr(peek().text.data() - text_.data()));
  if (rest.empty()) return bad_input("at the end of the expression: {}", cause_and_remedy);
  return bad_input("{} {}: {}", peek().kind == Token::Kind::line_break ? "before" : "at",
                   quote(rest.substr(0, rest.find('\n'))), cause_and_remedy);
}

Error Tokens::unexpected(std::string_view wanted) const {
  const Refusal* refusal = refusal_of(peek().text);
  if (refusal != nullptr) return error(refusal->message);
  return error(fmt::format("syntax error; write {} here", wanted));
}

Tokens::Nesting::Nesting(Tokens& tokens) : depth_(tokens.depth_) {
  if (depth_ == kMostNesting) {
    throw too_large("the expression is nested deeper than the limit of {}; flatten it",
                    kMostNesting);
  }
  ++depth_;
}

}  // namespace asymdpop::expression
