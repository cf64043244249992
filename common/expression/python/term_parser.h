#pragma once

#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "common/expression/names.h"
#include "common/expression/tokens.h"

namespace asymdpop::expression {

// Parses Python's expressions. terms.cpp has the operators and atoms, and calls.cpp the calls.
class TermParser {
 public:
  enum class Level { comparison, either, both, sum, product, assignment };

  // Both must outlive it.
  TermParser(Tokens& tokens, Names& names) : tokens_(tokens), names_(names) {}

  Term expression();
  // Parses one expression, or a tuple without brackets.
  Term expressions();
  // Parses an atom with its subscripts and methods, up to any method that changes it.
  Term postfix();
  // Parses the names after a `for`. They are local if they are those of a comprehension.
  Term targets(bool is_local, bool is_list = false);
  // Throws an Error if the target is starred itself, or has several starred parts.
  void check_stars(const Term& target) const;
  // Parses the brackets of a call, and checks the count of what is in them.
  std::vector<Term> plain_arguments(std::string_view name, std::size_t count);
  // Parses what follows `import` or `from`.
  void import_math(bool lists_names);

  std::optional<Operator> accept_operator(Level level);
  bool at_line_end() const;

 private:
  struct CallArguments {
    std::vector<Term> positional;
    // A `key` is a container of its parameter and its body.
    std::map<std::string_view, Term> named;
  };

  Term logic(Term::Kind kind);
  Term negation();
  Term chain(Level level);
  Term factor();
  Term subscripted(Term object);
  Term atom();
  Term item();
  Term display(Container::Kind kind, std::string_view closing);
  Term braces();
  Term comprehension(Container::Kind kind, std::size_t first_loop);
  Term clauses(Container::Kind kind, std::size_t item_start, std::size_t first_loop);
  bool at_name() const;
  std::string_view take_name();

  Term named_atom();
  Term in_math(std::string_view name);
  Term method_call(Term object);
  Term call(const Builtin& builtin, std::optional<Term> object = {});
  CallArguments arguments();
  Term key_function();
  Term call_by_key(const Builtin& builtin, CallArguments given);

  Tokens& tokens_;
  Names& names_;
  std::set<std::string_view> names_of_math_;
  std::map<std::string_view, std::string_view> imported_;  // These have their names in math.
  bool imports_all_ = false;
};

// A literal table is built once, not for each cell.
Term container_term(Container::Kind kind, std::vector<Term> items);

}  // namespace asymdpop::expression
