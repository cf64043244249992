#include <algorithm>
#include <array>
#include <limits>

#include "common/expression/names.h"
#include "common/expression/parse.h"
#include "common/expression/tokens.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

struct Binary {
  std::string_view name;
  Operator operation;
};

constexpr std::array<Binary, 12> kBinaries{{
    {"add", Operator::add},
    {"sub", Operator::subtract},
    {"mul", Operator::multiply},
    {"div", Operator::truncating_divide},
    {"mod", Operator::truncating_modulo},
    {"pow", Operator::power},
    {"eq", Operator::equal},
    {"ne", Operator::not_equal},
    {"lt", Operator::less},
    {"le", Operator::less_or_equal},
    {"gt", Operator::greater},
    {"ge", Operator::greater_or_equal},
}};

Term combine(std::string_view name, std::vector<Term> operands) {
  const auto require = [&](std::size_t count) {
    const bool takes_more = is_one_of(name, {"add", "mul", "min", "max", "and", "or"});
    if (operands.size() == count || (takes_more && operands.size() > count)) return;
    throw bad_input("'{}' cannot take {} operands; give it {}", name, operands.size(), count);
  };
  if (is_one_of(name, {"neg", "abs", "not"})) {
    require(1);
    const Builtin& builtin = name == "abs" ? *find_builtin(name) : (name == "neg" ? kMinus : kNot);
    return call_term(builtin, std::move(operands[0]));
  }
  if (name == "if") {
    require(3);
    return {.kind = Term::Kind::conditional, .operands = std::move(operands)};
  }
  if (const auto* binary = std::ranges::find(kBinaries, name, &Binary::name);
      binary != kBinaries.end()) {
    require(2);
    std::vector<Operator> operators(operands.size() - 1, binary->operation);
    return {Term::Kind::chain, std::move(operands), std::move(operators)};
  }
  if (!is_one_of(name, {"min", "max", "and", "or", "xor", "iff"})) {
    throw bad_input(
        "the operator {} is not XCSP 2.1; use neg, abs, add, sub, mul, div, mod, pow, min, max, "
        "eq, ne, lt, le, gt, ge, not, and, or, xor, iff or if",
        quote(name));
  }
  require(2);
  if (name == "min" || name == "max") {
    return {
        .kind = Term::Kind::call, .operands = std::move(operands), .builtin = find_builtin(name)};
  }
  if (name == "and" || name == "or") {
    return {name == "and" ? Term::Kind::all : Term::Kind::any, std::move(operands)};
  }
  return binary_term(name == "xor" ? Operator::not_equal : Operator::equal,
                     call_term(kNot, std::move(operands[0])),
                     call_term(kNot, std::move(operands[1])));
}

Term parse_term(Tokens& tokens, Names& names) {
  const Tokens::Nesting nesting(tokens);
  if (tokens.accept("-")) return call_term(kMinus, parse_term(tokens, names));
  if (tokens.accept("+")) return parse_term(tokens, names);
  if (tokens.peek().kind == Token::Kind::number) return constant_term(literal_of(tokens.take()));
  if (tokens.peek().kind != Token::Kind::word) {
    throw tokens.error("syntax error; write a number, a parameter or an operator here");
  }
  const std::string_view word = tokens.take().text;
  if (word == "true" || word == "false") return constant_term(word == "true");
  if (word == "infinity") return constant_term(std::numeric_limits<double>::infinity());
  if (!tokens.accept("(")) return names.read(word);
  std::vector<Term> operands;
  do {
    operands.push_back(parse_term(tokens, names));
  } while (tokens.accept(","));
  if (!tokens.accept(")")) throw tokens.error("syntax error; write ',' or ')' here");
  return combine(word, std::move(operands));
}

}  // namespace

Program parse_functional(std::string_view text) {
  Tokens tokens(text);
  tokens.drop_line_breaks();
  Names names;
  Term result = parse_term(tokens, names);
  if (tokens.peek().kind != Token::Kind::end) {
    throw tokens.error("syntax error; use functional notation, as in eq(add(X0, 1), X1)");
  }
  return names.program(std::move(result));
}

}  // namespace asymdpop::expression
