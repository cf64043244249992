#include "common/formats/yaml/distribution.h"

#include <set>

#include "common/input/words.h"

namespace asymdpop::yaml {

Distribution::Distribution(const Document& document) : file_(document) {
  add(document.root().at("distribution"));
}

void Distribution::add(const Node& lists) {
  for (const auto& [agent, hosted] : lists.entries()) {
    for (const Node& name : hosted.one_or_more()) {
      const std::string_view host = hosts_.try_emplace(name.name(), agent.name()).first->second;
      if (host != agent.name()) {
        throw name.error("{} is given to both {} and {}; keep it in one list", quote(name.text()),
                         quote(host), quote(agent.name()));
      }
      names_.push_back(name);
    }
  }
}

std::string_view Distribution::host_of(std::string_view variable) const {
  const auto found = hosts_.find(variable);
  return found == hosts_.end() ? std::string_view() : found->second;
}

void Distribution::check_names(const Problem& problem) const {
  if (names_.empty()) return;
  std::set<std::string_view> known;
  for (const Variable& variable : problem.variables) known.insert(variable.name);
  for (const Function& function : problem.functions) {
    known.insert({function.name, function.constraint_name()});
  }
  for (const Node& name : names_) {
    if (known.contains(name.text())) continue;
    throw name.error("{} is neither a variable nor a constraint; {}", quote(name.text()),
                     did_you_mean(name.text(), known, "remove it from the list"));
  }
}

}  // namespace asymdpop::yaml
