#include <algorithm>

#include "common/expression/python/term_parser.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

void check_count(std::string_view name, std::span<const Term> arguments, std::size_t least,
                 std::size_t most) {
  const bool is_open = std::ranges::count(arguments, Term::Kind::spread, &Term::kind) > 0;
  if (is_open || (arguments.size() >= least && arguments.size() <= most)) return;
  throw bad_input("{}() cannot take {} arguments; give it {}", name, arguments.size(),
                  arguments.size() < least ? least : most);
}

}  // namespace

Term TermParser::named_atom() {
  const std::string_view name = tokens_.peek().text;
  const bool is_math =
      names_of_math_.contains(name) ||
      (name == "math" && !names_.knows(name) && find_method(tokens_.peek(2).text) == nullptr);
  if (is_math && tokens_.peek(1).text == ".") {
    tokens_.take();
    tokens_.take();
    return in_math(tokens_.peek().text);
  }
  if (const auto imported = imported_.find(name);
      imported != imported_.end() && !names_.knows(name)) {
    return in_math(imported->second);
  }
  if (imports_all_ && !names_.knows(name) &&
      (find_math_constant(name) || find_in(name, kMathFunctions) != nullptr)) {
    return in_math(name);
  }
  if (tokens_.peek(1).text != "(") return names_.read(tokens_.take().text);
  const Builtin* builtin = find_builtin(name);
  if (builtin == nullptr) {
    throw tokens_.error(
        fmt::format("the function {} is not supported; {}", quote(name),
                    find_in(name, kMathFunctions) != nullptr
                        ? fmt::format("write math.{}", name)
                        : "use a comprehension, math, or one that docs/problem-file.md lists"));
  }
  tokens_.take();
  return call(*builtin);
}

// The next token stands for `name`.
Term TermParser::in_math(std::string_view name) {
  const std::optional<double> constant = find_math_constant(name);
  const Builtin* builtin = find_in(name, kMathFunctions);
  if (!constant && builtin == nullptr) {
    throw tokens_.error(fmt::format(
        "{} of math is not supported; use one that docs/problem-file.md lists", quote(name)));
  }
  tokens_.take();
  return constant ? constant_term(*constant) : call(*builtin);
}

void TermParser::import_math(bool lists_names) {
  if (!tokens_.accept("math")) {
    throw tokens_.error("'import' is not supported, except of math; leave it out");
  }
  if (!lists_names) {
    names_of_math_.insert(tokens_.accept("as") ? take_name() : "math");
    return;
  }
  tokens_.expect("import");
  if (tokens_.accept("*")) {
    imports_all_ = true;
    return;
  }
  const bool has_brackets = tokens_.accept("(");
  do {
    const std::string_view name = take_name();
    imported_[tokens_.accept("as") ? take_name() : name] = name;
  } while (tokens_.accept(","));
  if (has_brackets) tokens_.expect(")");
}

Term TermParser::method_call(Term object) {
  tokens_.expect(".");
  const Builtin* method = find_method(tokens_.peek().text);
  if (method == nullptr) {
    throw tokens_.error(fmt::format(
        "the method or attribute {} is not supported; use one that docs/problem-file.md lists",
        quote(tokens_.peek().text)));
  }
  tokens_.take();
  return call(*method, std::move(object));
}

Term TermParser::call(const Builtin& builtin, std::optional<Term> object) {
  CallArguments given = arguments();
  if (!given.named.empty() && builtin.by_key != nullptr)
    return call_by_key(builtin, std::move(given));
  for (auto& [name, value] : given.named) {
    if (name != builtin.keyword) {
      throw bad_input("{}() has no keyword {} here; leave it out", builtin.name, quote(name));
    }
    given.positional.push_back(std::move(value));
  }
  const std::size_t own = object ? 1 : 0;
  check_count(builtin.name, given.positional, builtin.least_arguments - own,
              builtin.most_arguments - own);
  if (object) given.positional.insert(given.positional.begin(), std::move(*object));
  return {.kind = Term::Kind::call, .operands = std::move(given.positional), .builtin = &builtin};
}

std::vector<Term> TermParser::plain_arguments(std::string_view name, std::size_t count) {
  CallArguments given = arguments();
  if (!given.named.empty() ||
      std::ranges::count(given.positional, Term::Kind::spread, &Term::kind) > 0) {
    throw bad_input("{}() takes neither keywords nor '*' here; use sorted(...), or plain arguments",
                    name);
  }
  check_count(name, given.positional, count, count);
  return std::move(given.positional);
}

TermParser::CallArguments TermParser::arguments() {
  tokens_.expect("(");
  CallArguments given;
  while (tokens_.peek().text != ")") {
    if (at_name() && tokens_.peek(1).text == "=") {
      const std::string_view name = tokens_.take().text;
      tokens_.take();
      given.named[name] = name == "key" ? key_function() : expression();
    } else if (const std::optional<std::size_t> loop = tokens_.find_in_item("for")) {
      given.positional.push_back(comprehension(Container::Kind::list, *loop));
      given.positional.back().is_generator = true;
    } else {
      given.positional.push_back(item());
    }
    if (!tokens_.accept(",")) break;
  }
  tokens_.expect(")");
  return given;
}

// A key is a lambda of one parameter, a function, or a method of a name, as in `prices.get`.
Term TermParser::key_function() {
  const std::size_t outer_locals = names_.local_count();
  const bool is_lambda = tokens_.accept("lambda");
  const Term parameter = names_.add_local(is_lambda ? take_name() : "");
  Term body;
  if (is_lambda) {
    tokens_.expect(":");
    body = expression();
  } else {
    const std::string_view name = take_name();
    const bool is_method = tokens_.accept(".");
    const Builtin* builtin = is_method ? find_method(take_name()) : find_builtin(name);
    if (builtin == nullptr) throw tokens_.error("this key is not supported; write a lambda");
    body = call_term(*builtin, is_method ? names_.read(name) : parameter);
    if (is_method) body.operands.push_back(parameter);
  }
  names_.keep_locals(outer_locals);
  return term_of({Term::Kind::container}, parameter, std::move(body));
}

// sorted(items, key=lambda v: k) becomes a call on [(k, v) for v in items].
Term TermParser::call_by_key(const Builtin& builtin, CallArguments given) {
  check_count(builtin.name, given.positional, builtin.least_arguments, builtin.most_arguments);
  Term key;
  if (auto entry = given.named.extract("key")) {
    key = std::move(entry.mapped());
  } else {
    const Term parameter = names_.add_local("");
    names_.keep_locals(names_.local_count() - 1);
    key = term_of({Term::Kind::container}, parameter, parameter);
  }
  const bool is_one_list =
      given.positional.size() == 1 && given.positional[0].kind != Term::Kind::spread;
  Term items = is_one_list ? std::move(given.positional[0])
                           : container_term(Container::Kind::list, std::move(given.positional));
  const Term& parameter = key.operands[0];
  Term pair = term_of({Term::Kind::item},
                      term_of({Term::Kind::container}, std::move(key.operands[1]), parameter));
  Term pairs = term_of({Term::Kind::comprehension},
                       term_of({Term::Kind::loop}, parameter, std::move(items), std::move(pair)));
  Term whole = call_term(*builtin.by_key, std::move(pairs));
  if (auto entry = given.named.extract(builtin.by_key->keyword))
    whole.operands.push_back(std::move(entry.mapped()));
  if (given.named.empty()) return whole;
  throw bad_input("{}() has no keyword {}; leave it out", builtin.name,
                  quote(given.named.begin()->first));
}

}  // namespace asymdpop::expression
