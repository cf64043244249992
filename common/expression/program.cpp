#include "common/expression/program.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/base/text.h"

namespace asymdpop::expression {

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
    const Object rest = list_of({first, last});
    items.insert(items.erase(first, last), rest);
  }
  if (items.size() == targets) return items;
  throw bad_input("{} cannot be unpacked into {}; give as many of each",
                  plural(items.size(), "item"), plural(targets, "name"));
}

}  // namespace asymdpop::expression
