#include <algorithm>
#include <array>
#include <deque>

#include "common/expression/python/term_parser.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

using Level = TermParser::Level;

struct Spelling {
  std::string_view text;
  Level level;
  Operator operation;
};

constexpr std::array<Spelling, 24> kSpellings{{
    {"==", Level::comparison, Operator::equal},
    {"!=", Level::comparison, Operator::not_equal},
    {"<", Level::comparison, Operator::less},
    {"<=", Level::comparison, Operator::less_or_equal},
    {">", Level::comparison, Operator::greater},
    {">=", Level::comparison, Operator::greater_or_equal},
    {"in", Level::comparison, Operator::in},
    {"|", Level::either, Operator::set_union},
    {"&", Level::both, Operator::intersection},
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
    {"|=", Level::assignment, Operator::set_union},
    {"&=", Level::assignment, Operator::intersection},
    {"**=", Level::assignment, Operator::power},
}};

bool is_constant(const Term& term) { return term.kind == Term::Kind::constant; }

// A term with a single operand is that operand.
Term simplified(Term term) {
  if (term.operands.size() == 1) return std::move(term.operands[0]);
  return term;
}

}  // namespace

Term container_term(Container::Kind kind, std::vector<Term> items) {
  if (!std::ranges::all_of(items, is_constant)) {
    return {.kind = Term::Kind::container, .operands = std::move(items), .container = kind};
  }
  std::vector<Object> constants;
  constants.reserve(items.size());
  for (Term& item : items) constants.push_back(std::move(item.constant));
  return constant_term(make_container(kind, std::move(constants)));
}

bool TermParser::at_line_end() const {
  return tokens_.peek().kind == Token::Kind::line_break || tokens_.peek().kind == Token::Kind::end;
}

Term TermParser::expressions() {
  std::vector<Term> items;
  items.push_back(item());
  if (tokens_.peek().text != "," && items[0].kind != Term::Kind::spread) return std::move(items[0]);
  if (is_one_of(tokens_.peek().text, {"=", ")"})) check_stars(items[0]);
  while (tokens_.accept(",") && !at_line_end() &&
         !is_one_of(tokens_.peek().text, {")", "]", "=", ":"})) {
    items.push_back(item());
  }
  return container_term(Container::Kind::tuple, std::move(items));
}

Term TermParser::item() {
  return tokens_.accept("*") ? term_of({Term::Kind::spread}, chain(Level::either)) : expression();
}

Term TermParser::expression() {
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

Term TermParser::logic(Term::Kind kind) {
  const bool is_or = kind == Term::Kind::any;
  Term term{.kind = kind};
  do {
    term.operands.push_back(is_or ? logic(Term::Kind::all) : negation());
  } while (tokens_.accept(is_or ? "or" : "and"));
  return simplified(std::move(term));
}

Term TermParser::negation() {
  if (!tokens_.accept("not")) return chain(Level::comparison);
  const Tokens::Nesting nesting(tokens_);
  return call_term(kNot, negation());
}

std::optional<Operator> TermParser::accept_operator(Level level) {
  if (level == Level::comparison && tokens_.peek(1).text == "in" && tokens_.accept("not")) {
    tokens_.take();
    return Operator::not_in;
  }
  for (const Spelling& spelling : kSpellings) {
    if (spelling.level == level && tokens_.accept(spelling.text)) return spelling.operation;
  }
  return std::nullopt;
}

Term TermParser::chain(Level level) {
  Term term{.kind = level == Level::comparison ? Term::Kind::comparison : Term::Kind::chain};
  const auto tighter = static_cast<Level>(static_cast<int>(level) + 1);
  for (;;) {
    term.operands.push_back(level == Level::product ? factor() : chain(tighter));
    const std::optional<Operator> operation = accept_operator(level);
    if (!operation) return simplified(std::move(term));
    term.operators.push_back(*operation);
  }
}

Term TermParser::factor() {
  if (is_one_of(tokens_.peek().text, {"-", "+"})) {
    const Tokens::Nesting nesting(tokens_);
    const Builtin& sign = tokens_.take().text == "-" ? kMinus : kPlus;
    Term operand = factor();
    if (!is_constant(operand) || !is_number(operand.constant)) {
      return call_term(sign, std::move(operand));
    }
    return constant_term(sign.call({&operand.constant, 1}));
  }
  Term base = postfix();
  if (!tokens_.accept("**")) return base;
  const Tokens::Nesting nesting(tokens_);
  return binary_term(Operator::power, std::move(base), factor());
}

Term TermParser::postfix() {
  Term term = atom();
  // Each call or slice puts all before it one level deeper.
  std::deque<Tokens::Nesting> levels;
  for (;;) {
    if (tokens_.accept("[")) {
      term = subscripted(std::move(term));
    } else if (tokens_.peek().text == "." && find_in(tokens_.peek(1).text, kMutators) == nullptr) {
      term = method_call(std::move(term));
    } else {
      return term;
    }
    if (term.kind == Term::Kind::call) levels.emplace_back(tokens_);
  }
}

Term TermParser::subscripted(Term object) {
  const auto bound = [this](bool may_be_tuple) {
    if (is_one_of(tokens_.peek().text, {":", "]"})) {
      return container_term(Container::Kind::tuple, {});
    }
    return may_be_tuple ? expressions() : expression();
  };
  if (tokens_.peek().text == "]") throw tokens_.unexpected("an index");
  Term first = bound(true);
  if (tokens_.accept("]")) {
    const bool goes_on =
        object.kind == Term::Kind::chain && object.operators.back() == Operator::subscript;
    if (!goes_on) return binary_term(Operator::subscript, std::move(object), std::move(first));
    object.operators.push_back(Operator::subscript);
    object.operands.push_back(std::move(first));
    return object;
  }
  if (!tokens_.accept(":")) throw tokens_.unexpected("']'");
  Term slice = call_term(kSlice, std::move(object));
  slice.operands.push_back(std::move(first));
  slice.operands.push_back(bound(false));
  tokens_.accept(":");
  slice.operands.push_back(bound(false));
  tokens_.expect("]");
  return slice;
}

bool TermParser::at_name() const {
  return tokens_.peek().kind == Token::Kind::word && !is_keyword(tokens_.peek().text);
}

std::string_view TermParser::take_name() {
  if (!at_name()) throw tokens_.unexpected("a name");
  return tokens_.take().text;
}

Term TermParser::atom() {
  const Token::Kind kind = tokens_.peek().kind;
  if (kind == Token::Kind::number || kind == Token::Kind::string) {
    return constant_term(literal_of(tokens_.take()));
  }
  if (tokens_.accept("True")) return constant_term(true);
  if (tokens_.accept("False")) return constant_term(false);
  if (tokens_.accept("[")) return display(Container::Kind::list, "]");
  if (tokens_.accept("{")) return braces();
  if (tokens_.accept("(")) {
    if (tokens_.accept(")")) return container_term(Container::Kind::tuple, {});
    const std::optional<std::size_t> loop = tokens_.find_in_item("for");
    Term inner = loop ? comprehension(Container::Kind::list, *loop) : expressions();
    inner.is_generator = inner.is_generator || loop;
    tokens_.expect(")");
    return inner;
  }
  if (!at_name()) throw tokens_.unexpected("a value");
  if (tokens_.peek(1).kind == Token::Kind::string) {
    throw tokens_.error(
        "f-strings and other prefixes are not supported; join strings with + and str(...)");
  }
  return named_atom();
}

Term TermParser::display(Container::Kind kind, std::string_view closing) {
  if (const std::optional<std::size_t> loop = tokens_.find_in_item("for")) {
    Term whole = comprehension(kind, *loop);
    tokens_.expect(closing);
    return whole;
  }
  std::vector<Term> items;
  while (tokens_.peek().text != closing) {
    items.push_back(kind == Container::Kind::dict ? expression() : item());
    if (kind == Container::Kind::dict) {
      tokens_.expect(":");
      items.push_back(expression());
    }
    if (!tokens_.accept(",")) break;
  }
  tokens_.expect(closing);
  return container_term(kind, std::move(items));
}

Term TermParser::braces() {
  const bool is_dict = tokens_.peek().text == "}" || tokens_.find_in_item(":");
  return display(is_dict ? Container::Kind::dict : Container::Kind::set, "}");
}

Term TermParser::comprehension(Container::Kind kind, std::size_t first_loop) {
  const std::size_t item_start = tokens_.position();
  const std::size_t outer_locals = names_.local_count();
  tokens_.go_to(first_loop);
  Term whole = term_of({Term::Kind::comprehension}, clauses(kind, item_start, first_loop));
  whole.container = kind;
  names_.keep_locals(outer_locals);
  return whole;
}

Term TermParser::clauses(Container::Kind kind, std::size_t item_start, std::size_t first_loop) {
  const Tokens::Nesting nesting(tokens_);
  if (tokens_.accept("if")) {
    Term condition = logic(Term::Kind::any);
    return term_of({Term::Kind::filter}, std::move(condition),
                   clauses(kind, item_start, first_loop));
  }
  if (tokens_.accept("for")) {
    // What a loop runs over does not yet see the loop's names.
    const std::size_t names_start = tokens_.position();
    while (tokens_.peek().text != "in" && !at_line_end()) tokens_.take();
    tokens_.expect("in");
    Term source = logic(Term::Kind::any);
    const std::size_t end = tokens_.position();
    tokens_.go_to(names_start);
    Term target = targets(/*is_local=*/true);
    tokens_.expect("in");
    tokens_.go_to(end);
    return term_of({Term::Kind::loop}, std::move(target), std::move(source),
                   clauses(kind, item_start, first_loop));
  }
  const std::size_t end = tokens_.position();
  tokens_.go_to(item_start);
  Term last = term_of({Term::Kind::item}, expression());
  if (kind == Container::Kind::dict) {
    tokens_.expect(":");
    last.operands.push_back(expression());
  }
  if (tokens_.position() != first_loop) throw tokens_.unexpected("'for'");
  tokens_.go_to(end);
  return last;
}

Term TermParser::targets(bool is_local, bool is_list) {
  const Tokens::Nesting nesting(tokens_);
  Term pattern{.kind = Term::Kind::container};
  bool unpacks = is_list;
  do {
    const bool is_starred = tokens_.accept("*");
    Term target;
    if (is_one_of(tokens_.peek().text, {"(", "["})) {
      const std::string_view closing = tokens_.take().text == "(" ? ")" : "]";
      target = tokens_.peek().text == closing ? Term{.kind = Term::Kind::container}
                                              : targets(is_local, /*is_list=*/closing == "]");
      tokens_.expect(closing);
    } else {
      target = is_local ? names_.add_local(take_name()) : names_.read(take_name());
      names_.assign(target.slot);
    }
    pattern.operands.push_back(is_starred ? term_of({Term::Kind::spread}, std::move(target))
                                          : std::move(target));
    unpacks = unpacks || tokens_.peek().text == ",";
  } while (tokens_.accept(",") && !is_one_of(tokens_.peek().text, {"in", ")", "]"}));
  if (!unpacks) pattern = Term(std::move(pattern.operands[0]));
  check_stars(pattern);
  return pattern;
}

void TermParser::check_stars(const Term& target) const {
  if (target.kind == Term::Kind::spread ||
      std::ranges::count(target.operands, Term::Kind::spread, &Term::kind) > 1) {
    throw tokens_.error(
        "a '*' takes the rest of the items; put just one among other names, or in [ ]");
  }
}

}  // namespace asymdpop::expression
