#include "common/formats/yaml/limits.h"

#include "common/expression/limits/resources.h"
#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

Decimal read_bound(const Node& node) {
  const auto number = located(node.place(), [&] { return parse_decimal(node.text()); });
  if (number && is_finite(number->units)) return *number;
  throw node.error("{} is not a finite number; write one such as 47 or 2.5", quote(node.text()));
}

}  // namespace

std::string_view own_cost_key(Objective objective) {
  return objective == Objective::minimize ? "own_cost_at_most" : "own_utility_at_least";
}

Resource read_resource(std::string_view name, const Node& resource) {
  resource.refuse_unknown_keys({"owner", "periods", "capacity", "description", "comment"});
  Resource read{std::string(name), std::string(resource.at("owner").name())};
  if (const Node* periods = resource.find("periods")) {
    read.periods = parse_number<std::size_t>(periods->text()).value_or(0);
    if (read.periods == 0 || read.periods > expression::kMostPeriods) {
      throw periods->error("'periods' cannot be {}; give a whole number from 1 to {}",
                           quote(periods->text()), expression::kMostPeriods);
    }
  }
  return read;
}

std::vector<Decimal> read_capacities(const Node& capacity) {
  std::vector<Decimal> capacities;
  for (const Node& item : capacity.one_or_more()) capacities.push_back(read_bound(item));
  return capacities;
}

std::optional<Decimal> read_own_cost_bound(const Node& constraint, Objective objective) {
  const std::string_view key = own_cost_key(objective);
  const bool minimizes = objective == Objective::minimize;
  if (const Node* wrong =
          constraint.find(own_cost_key(minimizes ? Objective::maximize : Objective::minimize))) {
    throw wrong->error("this rule does not suit the objective {}; write '{}'",
                       minimizes ? "min" : "max", key);
  }
  const Node* bound = constraint.find(key);
  if (bound == nullptr) {
    constraint.refuse_misspelt_keys({key});
    return std::nullopt;
  }
  constraint.refuse_unknown_keys({"owner", key, "name", "description", "comment"});
  if (constraint.find("owner") == nullptr)
    throw bad_input("'{}' is about the costs of one agent; give it an 'owner'", key);
  return read_bound(*bound);
}

std::shared_ptr<const Limit> read_term_of(const Node& constraint) {
  // The ending keeps the name apart from those of all other limits.
  constexpr std::string_view kEnding = " (sum)";
  for (const bool is_priced : {false, true}) {
    const Node* sum = constraint.find(term_key(is_priced));
    if (sum == nullptr) continue;
    if (constraint.find("costs") == nullptr) throw sum->error("a term is a table; give it 'costs'");
    std::string name(sum->name());
    if (!name.ends_with(kEnding)) name += kEnding;
    return std::make_shared<const Limit>(Limit{.name = name, .is_priced = is_priced});
  }
  return nullptr;
}

}  // namespace asymdpop::yaml
