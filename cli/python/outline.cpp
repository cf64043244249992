#include "cli/python/outline.h"

#include <unistd.h>

#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <utility>

#include "cli/console/terminal.h"
#include "common/base/error.h"
#include "common/base/file.h"
#include "common/expression/parse.h"
#include "common/log/log_file.h"

namespace asymdpop {
namespace {

using expression::Operator;
using expression::Term;

bool cuts_or_searches(const Term& term, std::size_t operand) {
  if (term.kind == Term::Kind::call) {
    return operand == 0 && (term.builtin == &expression::kSlice ||
                            term.builtin == expression::find_method(term.builtin->name));
  }
  if (term.operators.empty()) return false;
  if (operand == 0) return term.operators[0] == Operator::subscript;
  return term.operators[operand - 1] == Operator::in ||
         term.operators[operand - 1] == Operator::not_in;
}

bool asks_what_comes_before(const Term& term, std::size_t operand) {
  if (term.kind != Term::Kind::comparison) return false;
  const auto is_either = [&term](std::size_t at, Operator one, Operator other) {
    return term.operators[at] == one || term.operators[at] == other;
  };
  return (operand == 0 || is_either(operand - 1, Operator::less, Operator::greater_or_equal)) &&
         (operand == term.operators.size() ||
          is_either(operand, Operator::greater, Operator::less_or_equal));
}

struct Outline {
  void add(const expression::Block& block) {
    for (const expression::Statement& statement : block) {
      for (const Term& term : statement.terms) add(term, /*is_start=*/false);
      for (const expression::Block& inner : statement.blocks) add(inner);
    }
  }

  void add(const Term& term, bool is_start) {
    if (term.kind == Term::Kind::name) whole.insert(program.names[term.slot]);
    if (term.kind == Term::Kind::constant) add(term.constant, is_start);
    for (std::size_t at = 0; at < term.operands.size(); ++at) {
      if (term.operands[at].kind == Term::Kind::name && cuts_or_searches(term, at)) continue;
      add(term.operands[at], asks_what_comes_before(term, at));
    }
  }

  void add(const expression::Object& constant, bool is_start) {
    if (const std::string* text = expression::as_text(constant)) texts.emplace(*text, is_start);
    if (const expression::Container* container = expression::as_container(constant)) {
      for (const expression::Object& item : container->items) add(item, /*is_start=*/false);
      for (const expression::Object& value : container->values) add(value, /*is_start=*/false);
    }
  }

  expression::Program program;
  std::set<std::string> whole;
  std::set<std::pair<std::string, bool>> texts;
};

}  // namespace

int print_outlines() {
  for (const Json& code : Json::parse(read_all(STDIN_FILENO, "standard input"))) {
    Outline outline;
    try {
      outline.program = expression::parse_python(code.get<std::string>());
    } catch (const Error&) {
      // The reader of the problem will report it, with the constraint's name.
    }
    outline.add(outline.program.body);
    Json texts = Json::array();
    for (const auto& [text, is_start] : outline.texts)
      texts.push_back(Json::array({text, is_start}));
    const Json printed{
        {"variables", outline.program.inputs}, {"whole", outline.whole}, {"texts", texts}};
    print_output(to_line(printed) + '\n');
  }
  return 0;
}

}  // namespace asymdpop
