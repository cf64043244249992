#include "common/expression/tokens.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <clocale>
#include <cstdlib>
#include <tao/pegtl.hpp>

#include "common/input/limits.h"
#include "common/input/number.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

namespace grammar {

using namespace tao::pegtl;

struct Letter : sor<identifier_first, utf8::range<0x80, 0x10ffff>> {};
struct Word : seq<Letter, star<sor<Letter, digit>>> {};

struct Digits : seq<digit, star<opt<one<'_'>>, digit>> {};
struct Mantissa : sor<seq<Digits, opt<one<'.'>, opt<Digits>>>, seq<one<'.'>, Digits>> {};
struct Number : sor<seq<one<'0'>, one<'x', 'o', 'b'>, tao::pegtl::plus<xdigit>>,
                    seq<Mantissa, opt<one<'e', 'E'>, opt<one<'+', '-'>>, Digits>>> {};

template <char mark>
struct Quoted : seq<one<mark>, until<one<mark>, sor<seq<one<'\\'>, any>, not_one<'\n'>>>> {};
struct String : sor<Quoted<'\''>, Quoted<'"'>> {};

struct Doubled : sor<two<'*'>, two<'/'>, two<'<'>, two<'>'>, two<'&'>, two<'|'>> {};
struct Symbol
    : sor<seq<sor<Doubled, one<'+', '-', '*', '/', '%', '<', '>', '=', '!', ':', '|', '&'>>,
              opt<one<'='>>>,
          any> {};

struct LineBreak : seq<one<'\n'>, star<blank>> {};
struct Ignored
    : sor<one<' ', '\t', '\f', '\r'>, string<'\\', '\n'>, seq<one<'#'>, star<not_one<'\n'>>>> {};
struct Text : star<sor<Ignored, LineBreak, Word, Number, String, Symbol>> {};

}  // namespace grammar

struct Scan {
  std::vector<Token> tokens;
  int open_brackets = 0;

  void add(Token token) {
    if (token.kind == Token::Kind::symbol) {
      open_brackets += is_one_of(token.text, {"(", "[", "{"}) ? 1 : 0;
      open_brackets -= is_one_of(token.text, {")", "]", "}"}) ? 1 : 0;
    } else if (token.kind == Token::Kind::line_break || token.kind == Token::Kind::end) {
      if (open_brackets > 0 && token.kind != Token::Kind::end) return;
      if (!tokens.empty() && tokens.back().kind == Token::Kind::line_break) tokens.pop_back();
      for (const char letter : token.text) {
        if (letter == ' ') ++token.indentation;
        if (letter == '\t') token.indentation += 8 - token.indentation % 8;
      }
    }
    tokens.push_back(token);
  }
};

template <Token::Kind kind>
struct Add {
  template <typename Input>
  static void apply(const Input& input, Scan& scan) {
    scan.add({kind, input.string_view()});
  }
};

// clang-format off
template <typename Rule> struct Action : tao::pegtl::nothing<Rule> {};
template <> struct Action<grammar::Word> : Add<Token::Kind::word> {};
template <> struct Action<grammar::Number> : Add<Token::Kind::number> {};
template <> struct Action<grammar::String> : Add<Token::Kind::string> {};
template <> struct Action<grammar::Symbol> : Add<Token::Kind::symbol> {};
template <> struct Action<grammar::LineBreak> : Add<Token::Kind::line_break> {};
// clang-format on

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
  std::int64_t whole = 0;
  const char* const end = digits.data() + digits.size();
  const auto read = std::from_chars(digits.data() + (base == 10 ? 0 : 2), end, whole, base);
  if (read.ec == std::errc() && read.ptr == end) return whole;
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
  Scan scan;
  scan.add({Token::Kind::line_break, text.substr(0, text.find_first_not_of(" \t"))});
  tao::pegtl::memory_input<tao::pegtl::tracking_mode::lazy> input(text, "");
  tao::pegtl::parse<grammar::Text, Action>(input, scan);
  scan.add({Token::Kind::end, text.substr(text.size())});
  tokens_ = std::move(scan.tokens);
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
