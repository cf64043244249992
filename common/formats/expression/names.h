#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "common/formats/expression/program.h"

namespace asymdpop::expression {

// Gives slots to the names that a parser meets. The names must outlive this.
class Names {
 public:
  Term read(std::string_view name) { return {.kind = Term::Kind::name, .slot = slot_of(name)}; }

  std::size_t assign(std::string_view name) {
    const std::size_t slot = slot_of(name);
    names_[slot].assigned = true;
    return slot;
  }

  // Returns the program of a body that uses these names.
  Program program(Block body) const {
    Program program{.body = std::move(body)};
    for (const Name& name : names_) {
      if (!name.assigned) {
        program.inputs.emplace_back(name.text);
        program.input_slots.push_back(program.names.size());
      }
      program.names.emplace_back(name.text);
    }
    return program;
  }

  Program program(Term result) const {
    Block body(1, {.kind = Statement::Kind::result});
    body[0].terms.push_back(std::move(result));
    return program(std::move(body));
  }

 private:
  struct Name {
    std::string_view text;
    bool assigned = false;
  };

  std::size_t slot_of(std::string_view name) {
    const auto [found, is_new] = slots_.try_emplace(name, names_.size());
    if (is_new) names_.push_back({name});
    return found->second;
  }

  std::vector<Name> names_;
  std::unordered_map<std::string_view, std::size_t> slots_;
};

}  // namespace asymdpop::expression
