#include "agent/secure/joint_input.h"

#include <sodium.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "agent/core/pair_keys.h"

namespace asymdpop::secure {

using sharing::Shared;
using sharing::Wide;

JointInput::JointInput(Rank variable_count, unsigned member, const sharing::Randomness& randomness,
                       const MemoryBudget& budget)
    : member_(member), randomness_(randomness), budget_(budget), variables_(variable_count) {}

void JointInput::add(const std::string& agent, const wire::Input& input) {
  const auto [entry, is_new] = inputs_.try_emplace(agent, input, member_, randomness_, budget_);
  expect(is_new, "it gives its input twice");
  for (const wire::InputVariable& variable : entry->second.facts().variables()) {
    expect(variable.rank() < variables_.size(), "a variable's rank is out of range");
    check_meaning(agent, variable);
  }
  for (const wire::FunctionScope& function : input.facts().functions()) {
    if (!function.shared()) continue;
    std::map<std::string, Scope>& copies = copies_[function.shared_name()];
    const Scope scope = Scope::of(function.variables());
    expect(copies.empty() || copies.begin()->second == scope,
           "a shared function's scope is not what another gave");
    expect(copies.emplace(agent, scope).second, "it has a shared function twice");
  }
  if (entry->second.is_complete()) ++agents_complete_;
}

// Otherwise a coordinator could have the committee solve a problem that no agent meant.
void JointInput::check_meaning(const std::string& agent, const wire::InputVariable& variable) {
  if (variables_[variable.rank()] == nullptr) variables_[variable.rank()] = &variable;
  const wire::InputVariable& first = *variables_[variable.rank()];
  const Rank rank = ranks_.try_emplace(variable.name(), variable.rank()).first->second;
  if (rank == variable.rank() && first.SerializeAsString() == variable.SerializeAsString()) return;
  throw failure(
      "{} and another agent were told different things about '{}'; check the coordinator, and that "
      "all parties run the same version",
      agent, variable.name());
}

void JointInput::add_shares(const std::string& agent, std::string_view piece) {
  const auto input = inputs_.find(agent);
  expect(input != inputs_.end(), "its shares come out of turn");
  input->second.add_to_last_part(piece);
  if (input->second.is_complete()) ++agents_complete_;
}

sharing::Key JointInput::digest_of_facts(
    const std::map<std::string, std::string>& link_keys) const {
  sharing::Key digest;
  crypto_generichash_state state;
  crypto_generichash_init(&state, nullptr, 0, digest.size());
  for (const auto& [agent, input] : inputs_) {
    for (const std::string& part :
         {agent, link_keys.at(agent), input.facts().SerializeAsString()}) {
      const std::string text = fmt::format("{} {}", part.size(), part);
      crypto_generichash_update(&state, bytes_of(text), text.size());
    }
  }
  crypto_generichash_final(&state, reinterpret_cast<unsigned char*>(digest.data()), digest.size());
  return digest;
}

Shape JointInput::make_shape() {
  if (std::ranges::count(variables_, nullptr) > 0) {
    throw failure(
        "the coordinator's plan has a variable that no agent gave to the committee; "
        "check that all parties run the same version");
  }
  Shape shape;
  for (const wire::InputVariable* variable : variables_) shape.sizes.push_back(variable->size());
  std::vector<std::map<std::string_view, std::uint32_t>> owners_decimals;  // Each limit has some.
  for (const auto& [agent, input] : inputs_) {
    for (const wire::FunctionScope& function : input.facts().functions()) {
      if (!is_used(agent, function)) continue;
      if (function.limit() == 0) {
        shape.functions.push_back(Scope::of(function.variables()));
        continue;
      }
      const wire::Limit& stated = input.facts().limits(static_cast<int>(function.limit() - 1));
      const auto [entry, is_new] =
          limits_.try_emplace(key_of(stated, agent, function.limit()), JointLimit{limits_.size()});
      auto& [index, decimals] = entry->second;
      if (is_new) shape.limits.push_back({.is_priced = stated.priced()});
      shape.limits[index].terms.push_back(Scope::of(function.variables()));
      decimals = std::max(decimals, stated.decimals());
      owners_decimals.resize(limits_.size());
      owners_decimals[index][agent] = stated.decimals();
    }
  }
  for (const auto& [key, joint] : limits_) {
    double most = 0;  // This counts in units of 2^kLimitBits.
    for (const auto& [owner, decimals] : owners_decimals[joint.index]) {
      most += std::pow(10.0, joint.decimals - decimals);
    }
    if (most > 1 << (62 - kLimitBits)) {
      throw bad_input(
          "the amounts of '{}' differ too much in their decimal places to be added; round the "
          "finest",
          key.first);
    }
    shape.limits[joint.index].sign_bit += std::bit_width(static_cast<std::uint32_t>(most - 1));
  }
  return shape;
}

std::pair<std::size_t, Wide> JointInput::limit_of(const std::string& agent,
                                                  const wire::FunctionScope& term) const {
  const wire::Limit& stated = inputs_.at(agent).facts().limits(static_cast<int>(term.limit() - 1));
  const JointLimit& joint = limits_.at(key_of(stated, agent, term.limit()));
  return {joint.index,
          stated.priced() ? 1 : rescale(1, static_cast<int>(joint.decimals - stated.decimals()))};
}

std::map<std::string, std::vector<Rank>> JointInput::ranks_by_agent() const {
  std::map<std::string, std::vector<Rank>> ranks;
  for (const auto& [agent, input] : inputs_) {
    std::vector<Rank>& own = ranks[agent];
    for (const wire::InputVariable& variable : input.facts().variables()) {
      if (!variable.running_total()) own.push_back(variable.rank());
    }
  }
  return ranks;
}

JointInput::Summary JointInput::take_summary() {
  Summary summary{.magnitudes = Shared<Wide>::zeros(limits_.size())};
  const auto count_in = [&summary](const Shared<Wide>& range_and_offset) {
    sharing::add(summary.range, 0, range_and_offset, 0, 1);
    sharing::add(summary.offset, 0, range_and_offset, 1, 1);
  };
  std::map<std::string_view, Shared<Wide>> first_copies;
  for (auto& [agent, input] : inputs_) {
    count_in(input.read_numbers(2));
    for (const wire::FunctionScope& function : input.facts().functions()) {
      if (!has_own_numbers(function)) continue;
      const Shared<Wide> numbers = input.read_numbers(3);
      if (is_used(agent, function)) {
        if (function.shared()) first_copies.emplace(function.shared_name(), numbers);
        if (function.limit() == 0 ||
            input.facts().limits(static_cast<int>(function.limit() - 1)).priced())
          count_in(numbers);
        if (function.limit() == 0) continue;
        const auto [limit, factor] = limit_of(agent, function);
        sharing::add(summary.magnitudes, limit, numbers, 0, 1, factor);
        continue;
      }
      const Shared<Wide>& first = first_copies.at(function.shared_name());
      summary.digest_gaps.own.push_back(numbers.own[2] - first.own[2]);
      summary.digest_gaps.next.push_back(numbers.next[2] - first.next[2]);
      DifferingCopy copy{.function = function.shared_name(), .holder = agent};
      for (const auto& [holder, scope] : copies_.at(copy.function)) copy.holders.push_back(holder);
      summary.further_copies.push_back(std::move(copy));
    }
  }
  return summary;
}

template <typename Word>
JointInput::Tables<Word> JointInput::take_tables(Wide infinity) {
  Tables<Word> tables{.terms = LimitTerms(limits_.size())};
  for (auto& [agent, input] : inputs_) {
    for (int index = 0; index < input.facts().functions_size(); ++index) {
      const wire::FunctionScope& function = input.facts().functions(index);
      if (function.limit() == 0 || !is_used(agent, function)) {
        Shared<Word> cells = input.template read_cells<Word>(input.cells_of(index), infinity);
        if (is_used(agent, function)) tables.functions.push_back(std::move(cells));
        continue;
      }
      const auto [limit, factor] = limit_of(agent, function);
      const auto cells = input.template read_cells<Wide>(input.cells_of(index), 0);
      sharing::add(tables.terms[limit].emplace_back(Shared<Wide>::zeros(cells.size())), 0, cells, 0,
                   cells.size(), factor);
    }
    input.free_parts();
  }
  return tables;
}

bool JointInput::is_used(const std::string& agent, const wire::FunctionScope& function) const {
  return !function.shared() || copies_.at(function.shared_name()).begin()->first == agent;
}

template JointInput::Tables<std::uint32_t> JointInput::take_tables(Wide);
template JointInput::Tables<std::uint64_t> JointInput::take_tables(Wide);
template JointInput::Tables<Wide> JointInput::take_tables(Wide);

}  // namespace asymdpop::secure
