#pragma once

#include <deque>
#include <vector>

#include "agent/secure/bucket_sum.h"

namespace asymdpop::secure {

// Each of a circuit's limits has a table for each of its terms.
using LimitTerms = std::vector<std::vector<sharing::Shared<sharing::Wide>>>;

// Computes what the limits of one step cost, as if each were a table on all its variables.
template <typename Word>
class LimitSums {
 public:
  // `circuit` and `step` must outlive it.
  LimitSums(const Circuit& circuit, const Circuit::Step& step, const LimitTerms& terms,
            WordWidth width);

  // Adds to rows as a BucketSum gives them: infinity where a rule is broken, and each price.
  sharing::Task<> add_to(sharing::Shared<Word>& rows, sharing::Member& member, std::uint64_t first,
                         std::uint64_t count, sharing::Carry carry) const;

 private:
  template <typename Narrow>
  struct Sum {
    unsigned sign_bit;
    BucketSum<Narrow> sum;
    std::deque<sharing::Shared<Narrow>> terms;

    void add(const Scope& scope, const sharing::Shared<sharing::Wide>& term) {
      terms.push_back({{term.own.begin(), term.own.end()}, {term.next.begin(), term.next.end()}});
      sum.add(scope, terms.back());
    }
  };

  WordWidth width_;
  std::deque<Sum<Word>> prices_;
  std::deque<Sum<std::uint64_t>> rules_;
};

}  // namespace asymdpop::secure
