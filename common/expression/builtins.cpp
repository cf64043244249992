#include "common/expression/builtins.h"

#include <algorithm>
#include <initializer_list>

#include "common/expression/library/tables.h"

namespace asymdpop::expression {
namespace {

template <typename Entry>
const Entry* find_among(std::initializer_list<std::span<const Entry>> tables,
                        std::string_view name) {
  for (const std::span<const Entry> table : tables) {
    const auto found = std::ranges::find(table, name, &Entry::name);
    if (found != table.end()) return &*found;
  }
  return nullptr;
}

}  // namespace

const Builtin* find_builtin(std::string_view name) {
  return find_among({number_functions(), collection_functions(), text_functions()}, name);
}

const Builtin* find_method(std::string_view name) {
  return find_among({collection_methods(), text_methods()}, name);
}

const Builtin* find_in_math(std::string_view name) { return find_among({math_functions()}, name); }

const Mutator* find_mutator(std::string_view name) { return find_among({mutators()}, name); }

}  // namespace asymdpop::expression
