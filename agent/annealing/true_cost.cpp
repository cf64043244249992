#include <utility>
#include <vector>

#include "agent/annealing/annealing.h"
#include "common/sharing/minimum.h"
#include "common/sharing/products.h"

namespace asymdpop::annealing {

using sharing::Carry;
using sharing::Member;
using sharing::Shared;
using sharing::SharedBits;
using sharing::Task;
using sharing::Wide;

Task<Shared<Wide>> true_cost(Member& member, const SharedProblem& problem,
                             const std::vector<SharedBits>& values) {
  Population<Wide> answer(problem.shape, 1);
  SharedBits chosen = SharedBits::zeros(sharing::elements_for(answer.words.size()));
  for (Rank variable = 0; variable < values.size(); ++variable) {
    xor_bits(chosen, answer.start_of(variable), values[variable], 0, problem.shape.sizes[variable]);
  }
  answer.words = co_await to_words(member, chosen, answer.words.size(), Wide{1}, kTrueBytes);

  std::vector<std::vector<const SharedTable<Wide>*>> sums{all_of(problem.tables.costs)};
  for (std::size_t limit = 0; limit < problem.shape.limits.size(); ++limit) {
    if (problem.shape.limits[limit].is_priced) sums.push_back(all_of(problem.tables.limits[limit]));
  }
  const Scope none;
  Shared<Wide> terms =
      co_await price_each(member, std::move(sums), none, answer, {0, 1}, kTrueBytes);
  // The first is never below zero, so it stays as it is.
  terms =
      co_await above_zero(member, std::move(terms), 8 * kTrueBytes - 1, kTrueBytes, Carry::tree);
  auto total = Shared<Wide>::zeros(1);
  for (std::size_t term = 0; term < terms.size(); ++term) sharing::add(total, 0, terms, term, 1);
  co_return std::move(total);
}

}  // namespace asymdpop::annealing
