#include <algorithm>
#include <array>

#include "common/formats/expression/names.h"
#include "common/formats/expression/parse.h"
#include "common/formats/expression/tokens.h"
#include "common/formats/input/words.h"

namespace asymdpop::expression {
namespace {

enum class Level { comparison, sum, product, assignment };

struct Spelling {
  std::string_view text;
  Level level;
  Operator operation;
};

constexpr std::array<Spelling, 20> kSpellings{{
    {"==", Level::comparison, Operator::equal},
    {"!=", Level::comparison, Operator::not_equal},
    {"<", Level::comparison, Operator::less},
    {"<=", Level::comparison, Operator::less_or_equal},
    {">", Level::comparison, Operator::greater},
    {">=", Level::comparison, Operator::greater_or_equal},
    {"in", Level::comparison, Operator::in},
    {"+", Level::sum, Operator::add},
    {"-", Level::sum, Operator::subtract},
    {"*", Level::product, Operator::multiply},
    {"/", Level::product, Operator::divide},
    {"//", Level::product, Operator::floor_divide},
    {"%", Level::product, Operator::modulo},
    {"+=", Level::assignment, Operator::add},
    {"-=", Level::assignment, Operator::subtract},
    {"*=", Level::assignment, Operator::multiply},
    {"/=", Level::assignment, Operator::divide},
    {"//=", Level::assignment, Operator::floor_divide},
    {"%=", Level::assignment, Operator::modulo},
    {"**=", Level::assignment, Operator::power},
}};

bool is_constant(const Term& term) { return term.kind == Term::Kind::constant; }

// A term with a single operand is that operand.
Term simplified(Term term) {
  if (term.operands.size() == 1) return std::move(term.operands[0]);
  return term;
}

// A literal table is built once, not for each cell.
Term container_term(Container::Kind kind, std::vector<Term> items) {
  if (!std::ranges::all_of(items, is_constant)) {
    return {.kind = Term::Kind::container, .operands = std::move(items), .container = kind};
  }
  std::vector<Object> constants;
  constants.reserve(items.size());
  for (Term& item : items) constants.push_back(std::move(item.constant));
  return constant_term(make_container(kind, std::move(constants)));
}

class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(text) {}

  Program parse() {
    if (tokens_.mentions({"return"})) {
      Block body = block();
      if (tokens_.peek().kind != Token::Kind::end) throw misaligned();
      return names_.program(std::move(body));
    }
    tokens_.drop_line_breaks();
    if (tokens_.peek().text == "if" ||
        (tokens_.peek(1).text == "=" && !tokens_.mentions({"else"}))) {
      throw tokens_.error("the function has no result; end it with 'return', or compare with ==");
    }
    Term result = expression();
    if (tokens_.peek().kind != Token::Kind::end) throw tokens_.unexpected("an operator");
    return names_.program(std::move(result));
  }

 private:
  Error misaligned() const {
    return tokens_.error("the line is indented like no block around it; align it");
  }

  bool at_line(std::size_t indentation) const {
    return tokens_.peek().kind == Token::Kind::line_break &&
           tokens_.peek().indentation == indentation;
  }

  // Parses the lines that are indented like the next one.
  Block block() {
    const Tokens::Nesting nesting(tokens_);
    const std::size_t indentation = tokens_.peek().indentation;
    Block statements;
    while (at_line(indentation)) {
      tokens_.take();
      if (tokens_.accept("if")) {
        statements.push_back(branch(indentation));
      } else {
        add_line(statements);
      }
    }
    return statements;
  }

  bool accept_clause(std::string_view keyword, std::size_t indentation) {
    if (!at_line(indentation) || tokens_.peek(1).text != keyword) return false;
    tokens_.take();
    return tokens_.accept(keyword);
  }

  Statement branch(std::size_t indentation) {
    Statement statement{.kind = Statement::Kind::branch};
    do {
      statement.terms.push_back(expression());
      statement.blocks.push_back(clause_body(indentation));
    } while (accept_clause("elif", indentation));
    if (accept_clause("else", indentation)) statement.blocks.push_back(clause_body(indentation));
    return statement;
  }

  Block clause_body(std::size_t indentation) {
    tokens_.expect(":");
    if (tokens_.peek().kind != Token::Kind::line_break) {
      Block statements;
      add_line(statements);
      return statements;
    }
    if (tokens_.peek().indentation > indentation) return block();
    throw tokens_.error("the line above ends in ':'; indent this one");
  }

  bool at_line_end() const {
    return tokens_.peek().kind == Token::Kind::line_break ||
           tokens_.peek().kind == Token::Kind::end;
  }

  void add_line(Block& statements) {
    do {
      if (!tokens_.accept("pass")) statements.push_back(simple_statement());
    } while (tokens_.accept(";") && !at_line_end());
    if (!at_line_end()) {
      throw tokens_.unexpected("a new line (in YAML, 'function: |' keeps the lines apart)");
    }
  }

  Statement simple_statement() {
    Statement statement{.kind = Statement::Kind::result};
    if (tokens_.accept("return")) {
      statement.terms.push_back(expressions());
      return statement;
    }
    if (!at_name()) throw tokens_.unexpected("an assignment, 'if' or 'return'");
    const std::string_view name = tokens_.take().text;
    statement.kind = Statement::Kind::assignment;
    statement.slot = names_.assign(name);
    if (const auto operation = accept_operator(Level::assignment)) {
      // Python would change a list in place, so `+` insists on a number.
      statement.terms.push_back(
          binary_term(*operation, call_term(kPlus, names_.read(name)), expressions()));
    } else if (tokens_.accept("=")) {
      statement.terms.push_back(expressions());
    } else {
      throw tokens_.error("a statement can only assign to one plain name; write name = value");
    }
    return statement;
  }

  // Parses one expression, or a tuple without brackets.
  Term expressions() {
    std::vector<Term> items;
    items.push_back(expression());
    if (tokens_.peek().text != ",") return std::move(items[0]);
    while (tokens_.accept(",") && !at_line_end() && !is_one_of(tokens_.peek().text, {")", "]"})) {
      items.push_back(expression());
    }
    return container_term(Container::Kind::tuple, std::move(items));
  }

  Term expression() {
    const Tokens::Nesting nesting(tokens_);
    Term term{.kind = Term::Kind::conditional};
    Term value = logic(Term::Kind::any);
    while (tokens_.accept("if")) {
      term.operands.push_back(logic(Term::Kind::any));
      term.operands.push_back(std::move(value));
      tokens_.expect("else");
      value = logic(Term::Kind::any);
    }
    term.operands.push_back(std::move(value));
    return simplified(std::move(term));
  }

  Term logic(Term::Kind kind) {
    const bool is_or = kind == Term::Kind::any;
    Term term{.kind = kind};
    do {
      term.operands.push_back(is_or ? logic(Term::Kind::all) : negation());
    } while (tokens_.accept(is_or ? "or" : "and"));
    return simplified(std::move(term));
  }

  Term negation() {
    if (!tokens_.accept("not")) return chain(Level::comparison);
    const Tokens::Nesting nesting(tokens_);
    return call_term(kNot, negation());
  }

  std::optional<Operator> accept_operator(Level level) {
    if (level == Level::comparison && tokens_.peek(1).text == "in" && tokens_.accept("not")) {
      tokens_.take();
      return Operator::not_in;
    }
    for (const Spelling& spelling : kSpellings) {
      if (spelling.level == level && tokens_.accept(spelling.text)) return spelling.operation;
    }
    return std::nullopt;
  }

  Term chain(Level level) {
    Term term{.kind = level == Level::comparison ? Term::Kind::comparison : Term::Kind::chain};
    const Level tighter = level == Level::comparison ? Level::sum : Level::product;
    for (;;) {
      term.operands.push_back(level == Level::product ? factor() : chain(tighter));
      const std::optional<Operator> operation = accept_operator(level);
      if (!operation) return simplified(std::move(term));
      term.operators.push_back(*operation);
    }
  }

  Term factor() {
    if (is_one_of(tokens_.peek().text, {"-", "+"})) {
      const Tokens::Nesting nesting(tokens_);
      const Builtin& sign = tokens_.take().text == "-" ? kMinus : kPlus;
      Term operand = factor();
      if (!is_constant(operand) || !is_number(operand.constant)) {
        return call_term(sign, std::move(operand));
      }
      return constant_term(sign.call({&operand.constant, 1}));
    }
    Term base = subscripts();
    if (!tokens_.accept("**")) return base;
    const Tokens::Nesting nesting(tokens_);
    return binary_term(Operator::power, std::move(base), factor());
  }

  Term subscripts() {
    Term term{.kind = Term::Kind::chain};
    term.operands.push_back(atom());
    while (tokens_.accept("[")) {
      if (tokens_.peek().text != ":") term.operands.push_back(expressions());
      if (tokens_.peek().text == ":") {
        throw tokens_.error("slices are not supported; list the items");
      }
      term.operators.push_back(Operator::subscript);
      tokens_.expect("]");
    }
    return simplified(std::move(term));
  }

  bool at_name() const {
    return tokens_.peek().kind == Token::Kind::word && !is_keyword(tokens_.peek().text);
  }

  Term atom() {
    const Token::Kind kind = tokens_.peek().kind;
    if (kind == Token::Kind::number || kind == Token::Kind::string) {
      return constant_term(literal_of(tokens_.take()));
    }
    if (tokens_.accept("True")) return constant_term(true);
    if (tokens_.accept("False")) return constant_term(false);
    if (tokens_.accept("[")) return container_term(Container::Kind::list, items_until("]"));
    if (tokens_.accept("{")) return dict();
    if (tokens_.accept("(")) {
      if (tokens_.accept(")")) return container_term(Container::Kind::tuple, {});
      Term inner = expressions();
      tokens_.expect(")");
      return inner;
    }
    if (!at_name()) throw tokens_.unexpected("a value");
    if (tokens_.peek(1).kind == Token::Kind::string) {
      throw tokens_.error("f-strings and other prefixes are not supported; write a plain string");
    }
    return tokens_.peek(1).text == "(" ? call() : names_.read(tokens_.take().text);
  }

  std::vector<Term> items_until(std::string_view closing) {
    std::vector<Term> items;
    while (tokens_.peek().text != closing) {
      items.push_back(expression());
      if (!tokens_.accept(",")) break;
    }
    tokens_.expect(closing);
    return items;
  }

  Term dict() {
    std::vector<Term> items;
    while (tokens_.peek().text != "}") {
      items.push_back(expression());
      if (is_one_of(tokens_.peek().text, {",", "}"})) {
        throw tokens_.error("sets are not supported; write a list, as in [1, 2]");
      }
      tokens_.expect(":");
      items.push_back(expression());
      if (!tokens_.accept(",")) break;
    }
    tokens_.expect("}");
    return container_term(Container::Kind::dict, std::move(items));
  }

  Term call() {
    const Builtin* builtin = find_builtin(tokens_.peek().text);
    if (builtin == nullptr) {
      throw tokens_.error(fmt::format(
          "the function {} is not supported; use abs, min, max, round, sum, len, int or float",
          quote(tokens_.peek().text)));
    }
    tokens_.take();
    tokens_.expect("(");
    Term term{.kind = Term::Kind::call, .operands = items_until(")"), .builtin = builtin};
    if (!term.operands.empty() && term.operands.size() <= builtin->most_arguments) return term;
    throw bad_input("{}() cannot take {} arguments; give it one", builtin->name,
                    term.operands.size());
  }

  Tokens tokens_;
  Names names_;
};

}  // namespace

Program parse_python(std::string_view text) { return Parser(text).parse(); }

}  // namespace asymdpop::expression
