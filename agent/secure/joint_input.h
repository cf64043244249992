#pragma once

#include <map>
#include <string>
#include <vector>

#include "agent/secure/input.h"
#include "common/circuit/circuit.h"
#include "common/problem/differing_copies.h"

namespace asymdpop::secure {

// The inputs of all agents, as one member holds them. It makes one problem of them, with the first
// copy of each shared function. All members go through the agents by name, so they agree on that.
class JointInput {
 public:
  // These are sums over all functions, and the differences between copies.
  struct Summary {
    sharing::Shared<sharing::Wide> range = sharing::Shared<sharing::Wide>::zeros(1);
    sharing::Shared<sharing::Wide> offset = sharing::Shared<sharing::Wide>::zeros(1);
    sharing::Shared<sharing::Wide> digest_gaps;  // There is one for each of `further_copies`.
    std::vector<DifferingCopy> further_copies;
  };

  JointInput(Rank variable_count, unsigned member, const sharing::Randomness& randomness,
             const MemoryBudget& budget);

  // Each throws ProtocolError if the message is malformed, out of turn or at odds with another's.
  void add(const std::string& agent, const wire::Input& input);
  void add_shares(const std::string& agent, std::string_view piece);
  std::size_t agents_complete() const { return agents_complete_; }

  // The rest require that all agents are complete.

  // Members whose digests are equal have the same public facts, from the same keys.
  sharing::Key digest_of_facts(const std::map<std::string, std::string>& link_keys) const;
  // Throws an Error if there is none that could be run.
  Circuit make_circuit() const;
  // Returns the ranks whose values each agent is to be told.
  std::map<std::string, std::vector<Rank>> ranks_by_agent() const;
  // These two read the inputs, so call each once, and in this order. The second frees them.
  Summary take_summary();
  template <typename Word>
  std::vector<sharing::Shared<Word>> take_tables(WordWidth width);

 private:
  void check_meaning(const std::string& agent, const wire::InputVariable& variable);
  bool is_used(const std::string& agent, const wire::FunctionScope& function) const;

  unsigned member_;
  const sharing::Randomness& randomness_;
  const MemoryBudget& budget_;
  std::map<std::string, InputParts> inputs_;
  std::size_t agents_complete_ = 0;
  std::vector<const wire::InputVariable*> variables_;  // Each rank has one, in `inputs_`.
  std::map<std::string, Rank> ranks_;
  std::map<std::string, std::map<std::string, Scope>> copies_;  // They go by name, and by holder.
};

}  // namespace asymdpop::secure
