#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "common/expression/program.h"

namespace asymdpop::expression {

// Gives slots to the names that a parser meets. The names must outlive this.
class Names {
 public:
  Term read(std::string_view name) {
    const auto local = std::ranges::find(locals_.rbegin(), locals_.rend(), name, &Local::first);
    return {.kind = Term::Kind::name,
            .slot = local != locals_.rend() ? local->second : slot_of(name)};
  }

  void assign(std::size_t slot) { names_[slot].assigned = true; }

  // A local name, as of a comprehension, hides any other until it is dropped.
  Term add_local(std::string_view name) {
    locals_.emplace_back(name, names_.size());
    names_.push_back({name, true});
    return read(name);
  }
  std::size_t local_count() const { return locals_.size(); }
  void keep_locals(std::size_t count) { locals_.resize(count); }

  bool knows(std::string_view name) const {
    return slots_.contains(name) || std::ranges::count(locals_, name, &Local::first) > 0;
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
  using Local = std::pair<std::string_view, std::size_t>;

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
  std::vector<Local> locals_;
  std::unordered_map<std::string_view, std::size_t> slots_;
};

}  // namespace asymdpop::expression
