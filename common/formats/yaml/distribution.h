#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/formats/yaml/document.h"
#include "common/problem/problem.h"

namespace asymdpop::yaml {

// Which agent hosts which variable, from lists of the form `agent: [variable, ...]`.
class Distribution {
 public:
  Distribution() = default;

  // Reads a file that `pydcop distribute` wrote.
  explicit Distribution(const Document& document);

  // Adds the lists of a map, which must outlive this.
  void add(const Node& lists);

  // Returns the variable's host, or an empty name if no list has the variable.
  std::string_view host_of(std::string_view variable) const;

  // Throws a FileError if a list names what the problem lacks. pyDcop places constraints too, so
  // their names pass.
  void check_names(const Problem& problem) const;

 private:
  std::optional<Document> file_;
  std::vector<Node> names_;
  std::unordered_map<std::string_view, std::string_view> hosts_;
};

}  // namespace asymdpop::yaml
