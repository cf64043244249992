#include "common/expression/program.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/base/text.h"

namespace asymdpop::expression {

Term call_term(const Builtin& builtin, Term argument) {
  Term call{.kind = Term::Kind::call, .builtin = &builtin};
  call.operands.push_back(std::move(argument));
  return call;
}

Term binary_term(Operator operation, Term left, Term right) {
  Term chain{.kind = Term::Kind::chain, .operators = {operation}};
  chain.operands.push_back(std::move(left));
  chain.operands.push_back(std::move(right));
  return chain;
}

std::size_t size_of(const Term& term) {
  std::size_t size = 1;
  for (const Term& operand : term.operands) size += size_of(operand);
  return size;
}

std::size_t size_of(const Block& block) {
  std::size_t size = 0;
  for (const Statement& statement : block) {
    for (const Term& term : statement.terms) size += size_of(term);
    for (const Block& inner : statement.blocks) size += size_of(inner);
  }
  return size;
}

std::vector<Object> unpack(const Term& pattern, std::vector<Object> items) {
  const std::size_t targets = pattern.operands.size();
  const auto starred = std::ranges::find(pattern.operands, Term::Kind::spread, &Term::kind);
  if (starred != pattern.operands.end() && items.size() + 1 >= targets) {
    const auto first = items.begin() + (starred - pattern.operands.begin());
    const auto last = first + static_cast<std::ptrdiff_t>(items.size() + 1 - targets);
    const Object rest = make_container(Container::Kind::list, {first, last});
    items.insert(items.erase(first, last), rest);
  }
  if (items.size() == targets) return items;
  throw bad_input("{} cannot be unpacked into {}; give as many of each",
                  plural(items.size(), "item"), plural(targets, "name"));
}

}  // namespace asymdpop::expression
