#include "agent/secure/joint_input.h"

#include <sodium.h>

#include <algorithm>
#include <utility>

#include "agent/core/pair_keys.h"
#include "common/base/text.h"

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

Circuit JointInput::make_circuit() const {
  if (std::ranges::count(variables_, nullptr) > 0) {
    throw failure(
        "the coordinator's plan has a variable that no agent gave to the committee; "
        "check that all parties run the same version");
  }
  std::vector<std::uint32_t> sizes;
  for (const wire::InputVariable* variable : variables_) sizes.push_back(variable->size());
  std::vector<Scope> scopes;
  for (const auto& [agent, input] : inputs_) {
    for (const wire::FunctionScope& function : input.facts().functions()) {
      if (is_used(agent, function)) scopes.push_back(Scope::of(function.variables()));
    }
  }
  std::optional<Circuit> circuit = asymdpop::make_circuit(std::move(sizes), std::move(scopes));
  if (circuit) return std::move(*circuit);
  throw too_large(
      "the coordinator's order needs a table of more than {} cells; check that all "
      "parties run the same version",
      format_count(kMostStepCells));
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
  Summary summary;
  const auto count_in = [&summary](const Shared<Wide>& range_and_offset) {
    summary.range.own[0] += range_and_offset.own[0];
    summary.range.next[0] += range_and_offset.next[0];
    summary.offset.own[0] += range_and_offset.own[1];
    summary.offset.next[0] += range_and_offset.next[1];
  };
  std::map<std::string_view, Shared<Wide>> first_copies;
  for (auto& [agent, input] : inputs_) {
    count_in(input.read_numbers(2));
    for (const wire::FunctionScope& function : input.facts().functions()) {
      if (!function.shared()) continue;
      const Shared<Wide> numbers = input.read_numbers(3);
      const auto [first, is_first] = first_copies.try_emplace(function.shared_name(), numbers);
      if (is_first) {
        count_in(numbers);
        continue;
      }
      summary.digest_gaps.own.push_back(numbers.own[2] - first->second.own[2]);
      summary.digest_gaps.next.push_back(numbers.next[2] - first->second.next[2]);
      DifferingCopy copy{.function = function.shared_name(), .holder = agent};
      for (const auto& [holder, scope] : copies_.at(copy.function)) copy.holders.push_back(holder);
      summary.further_copies.push_back(std::move(copy));
    }
  }
  return summary;
}

template <typename Word>
std::vector<Shared<Word>> JointInput::take_tables(WordWidth width) {
  std::vector<Shared<Word>> tables;
  for (auto& [agent, input] : inputs_) {
    for (int index = 0; index < input.facts().functions_size(); ++index) {
      Shared<Word> cells = input.template read_cells<Word>(input.cells_of(index), width);
      if (is_used(agent, input.facts().functions(index))) tables.push_back(std::move(cells));
    }
    input.free_parts();
  }
  return tables;
}

bool JointInput::is_used(const std::string& agent, const wire::FunctionScope& function) const {
  return !function.shared() || copies_.at(function.shared_name()).begin()->first == agent;
}

template std::vector<Shared<std::uint32_t>> JointInput::take_tables(WordWidth);
template std::vector<Shared<std::uint64_t>> JointInput::take_tables(WordWidth);
template std::vector<Shared<Wide>> JointInput::take_tables(WordWidth);

}  // namespace asymdpop::secure
