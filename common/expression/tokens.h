#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

#include "common/base/error.h"
#include "common/expression/object.h"

namespace asymdpop::expression {

struct Token {
  enum class Kind { word, number, string, symbol, line_break, end };

  Kind kind;
  std::string_view text;
  std::size_t indentation = 0;  // A line break has the indentation of the line after it.
};

// Returns the value of a number or a string.
Object literal_of(const Token& token);

// A cursor over the tokens of a text. Comments, blank lines and line breaks within brackets are
// dropped, and the text starts with a line break.
class Tokens {
 public:
  explicit Tokens(std::string_view text);

  bool mentions(std::initializer_list<std::string_view> texts) const;
  void drop_line_breaks();

  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool accept(std::string_view text);  // Takes the next token if it is `text`.
  void expect(std::string_view text);

  // A comprehension's item is parsed after its loops, whose names it uses.
  std::size_t position() const { return next_; }
  void go_to(std::size_t position) { next_ = position; }
  // Returns the position of `wanted`, if it comes before the next comma or closing bracket and is
  // in no brackets of its own.
  std::optional<std::size_t> find_in_item(std::string_view wanted) const;

  // Returns an Error that shows the text from the next token on.
  Error error(std::string_view cause_and_remedy) const;

  // Does the same for a token that cannot stand here. It names the Python construct that starts so.
  Error unexpected(std::string_view wanted) const;

  // Guards the stack while the parser is inside a bracket or block.
  class Nesting {
   public:
    explicit Nesting(Tokens& tokens);
    Nesting(const Nesting&) = delete;
    ~Nesting() { --depth_; }

   private:
    std::size_t& depth_;
  };

 private:
  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t depth_ = 0;
};

// Returns whether Python reserves the word.
bool is_keyword(std::string_view word);

}  // namespace asymdpop::expression
