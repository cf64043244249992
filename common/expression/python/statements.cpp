#include <algorithm>
#include <set>
#include <span>

#include "common/expression/parse.h"
#include "common/expression/python/term_parser.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

// Tells whether it is a name, or a name with subscripts.
bool is_place(const Term& term) {
  return term.kind == Term::Kind::name ||
         (term.kind == Term::Kind::chain && term.operands[0].kind == Term::Kind::name &&
          term.operators[0] == Operator::subscript);
}

// A list or a set that is updated changes in place. Its literal must then be made afresh in each
// run, which a large table of numbers should be spared.
bool may_be_container(const Term& value) {
  return value.kind == Term::Kind::container || value.kind == Term::Kind::comprehension ||
         (value.kind == Term::Kind::constant && as_container(value.constant) != nullptr) ||
         (value.kind == Term::Kind::call && (value.builtin->traits & kMakesList) != 0);
}

class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(text) {}

  Program parse() {
    if (tokens_.mentions({"return"})) {
      Block body = block();
      if (tokens_.peek().kind != Token::Kind::end) throw misaligned();
      Program program = names_.program(std::move(body));
      program.changes_containers = changes_containers_;
      return program;
    }
    tokens_.drop_line_breaks();
    if (is_one_of(tokens_.peek().text, {"if", "for", "import", "from"}) ||
        (tokens_.peek(1).text == "=" && !tokens_.mentions({"else"}))) {
      throw tokens_.error("the function has no result; end it with 'return', or compare with ==");
    }
    Term result = terms_.expression();
    if (tokens_.peek().kind != Token::Kind::end) throw unexpected("an operator");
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
      } else if (tokens_.accept("for")) {
        statements.push_back(loop(indentation));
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
      statement.terms.push_back(terms_.expression());
      statement.blocks.push_back(clause_body(indentation));
    } while (accept_clause("elif", indentation));
    if (accept_clause("else", indentation)) statement.blocks.push_back(clause_body(indentation));
    return statement;
  }

  Statement loop(std::size_t indentation) {
    Statement statement{.kind = Statement::Kind::loop};
    statement.terms.push_back(terms_.targets(/*is_local=*/false));
    tokens_.expect("in");
    statement.terms.push_back(terms_.expressions());
    ++open_loops_;
    statement.blocks.push_back(clause_body(indentation));
    --open_loops_;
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

  Error unexpected(std::string_view wanted) const {
    if (tokens_.peek().text != ".") return tokens_.unexpected(wanted);
    return tokens_.error("this method changes its object; give it a line of its own, after a name");
  }

  void add_line(Block& statements) {
    do {
      if (is_one_of(tokens_.peek().text, {"import", "from"})) {
        terms_.import_math(tokens_.take().text == "from");
      } else if (!tokens_.accept("pass")) {
        statements.push_back(simple_statement());
      }
    } while (tokens_.accept(";") && !terms_.at_line_end());
    if (!terms_.at_line_end()) {
      throw unexpected("a new line (in YAML, 'function: |' keeps the lines apart)");
    }
  }

  Statement simple_statement() {
    Statement statement{.kind = Statement::Kind::result};
    if (tokens_.accept("return")) {
      statement.terms.push_back(terms_.expressions());
      return statement;
    }
    if (is_one_of(tokens_.peek().text, {"break", "continue"})) {
      if (open_loops_ == 0) {
        throw tokens_.error("this is outside any loop; indent it under a 'for'");
      }
      return {.kind = tokens_.take().text == "break" ? Statement::Kind::leave_loop
                                                     : Statement::Kind::next_turn};
    }
    statement.terms.push_back(terms_.expressions());
    if (is_place(statement.terms[0]) && tokens_.accept(".")) return change(std::move(statement));
    if (const auto operation = terms_.accept_operator(TermParser::Level::assignment)) {
      if (!is_place(statement.terms[0])) throw cannot_assign();
      statement.kind = Statement::Kind::update;
      statement.operation = *operation;
      const Term& value = statement.terms.emplace_back(terms_.expressions());
      changes_containers_ = changes_containers_ || may_be_container(value) ||
                            (statement.terms[0].kind == Term::Kind::name &&
                             container_slots_.contains(statement.terms[0].slot));
    } else {
      if (tokens_.peek().text != "=") {
        throw unexpected("an assignment, or 'return' before the line");
      }
      statement.kind = Statement::Kind::assignment;
      while (tokens_.accept("=")) statement.terms.push_back(terms_.expressions());
    }
    std::rotate(statement.terms.begin(), statement.terms.end() - 1, statement.terms.end());
    for (Term& target : std::span(statement.terms).subspan(1)) {
      note_target(target);
      if (target.kind == Term::Kind::name && may_be_container(statement.terms[0])) {
        container_slots_.insert(target.slot);
      }
    }
    return statement;
  }

  Statement change(Statement statement) {
    const Mutator& mutator = *find_in(tokens_.take().text, kMutators);
    statement.kind = Statement::Kind::change;
    statement.mutator = &mutator;
    for (Term& argument : terms_.plain_arguments(mutator.name, mutator.arguments)) {
      statement.terms.push_back(std::move(argument));
    }
    changes_containers_ = true;
    return statement;
  }

  Error cannot_assign() const {
    return tokens_.error("only names and their items can be assigned to; write name = value");
  }

  void note_target(Term& target) {
    // A target without names, such as [], has been parsed as a constant.
    if (const Container* nameless = as_container(target.constant)) {
      Term pattern{.kind = Term::Kind::container, .container = nameless->kind};
      for (const Object& item : nameless->items) pattern.operands.push_back(constant_term(item));
      target = std::move(pattern);
    }
    if (target.kind == Term::Kind::name) {
      names_.assign(target.slot);
    } else if (is_place(target)) {
      changes_containers_ = true;
    } else if (target.kind == Term::Kind::spread) {
      note_target(target.operands[0]);
    } else if (target.kind == Term::Kind::container && target.container <= Container::Kind::tuple) {
      terms_.check_stars(target);
      for (Term& part : target.operands) note_target(part);
    } else {
      throw cannot_assign();
    }
  }

  Tokens tokens_;
  Names names_;
  TermParser terms_{tokens_, names_};
  int open_loops_ = 0;
  std::set<std::size_t> container_slots_;
  bool changes_containers_ = false;
};

}  // namespace

Program parse_python(std::string_view text) { return Parser(text).parse(); }

}  // namespace asymdpop::expression
