#pragma once

#include <map>
#include <string>
#include <vector>

#include "agent/secure/input.h"
#include "agent/secure/limit_sums.h"
#include "common/problem/declaration.h"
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
    sharing::Shared<sharing::Wide> magnitudes;  // Each limit has the sum of its terms'.
  };

  // They are in the order of the shape.
  template <typename Word>
  struct Tables {
    std::vector<sharing::Shared<Word>> functions;
    LimitTerms terms;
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
  // Returns the ranks whose values each agent is to be told.
  std::map<std::string, std::vector<Rank>> ranks_by_agent() const;
  // Call each of these once, and in this order. The last frees the inputs.
  // Throws an Error if the inputs do not make up a problem.
  Shape make_shape();
  Summary take_summary();
  template <typename Word>
  Tables<Word> take_tables(sharing::Wide infinity);

 private:
  struct JointLimit {
    std::size_t index = 0;
    std::uint32_t decimals = 0;  // This is the most that an agent's terms have.
  };

  // Returns the term's limit in the shape, and what brings the term to that limit's scale.
  std::pair<std::size_t, sharing::Wide> limit_of(const std::string& agent,
                                                 const wire::FunctionScope& term) const;
  void check_meaning(const std::string& agent, const wire::InputVariable& variable);
  bool is_used(const std::string& agent, const wire::FunctionScope& function) const;

  unsigned member_;
  const sharing::Randomness& randomness_;
  const MemoryBudget& budget_;
  std::map<std::string, InputParts> inputs_;
  std::size_t agents_complete_ = 0;
  std::vector<const wire::InputVariable*> variables_;  // Each rank has one, in `inputs_`.
  std::map<std::string, Rank> ranks_;
  std::map<LimitKey, JointLimit> limits_;
  std::map<std::string, std::map<std::string, Scope>> copies_;  // They go by name, and by holder.
};

}  // namespace asymdpop::secure
