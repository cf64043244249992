#include "agent/secure/limit_sums.h"

#include <optional>

namespace asymdpop::secure {

template <typename Word>
LimitSums<Word>::LimitSums(const Circuit& circuit, const Circuit::Step& step,
                           const LimitTerms& terms, WordWidth width)
    : width_(width) {
  for (const std::size_t index : step.limits) {
    const Shape::Limit& limit = circuit.limits[index];
    const auto add_to = [&](auto& sums) {
      sums.push_back({circuit.sign_bit_of(limit, width), {circuit, step, step.values}});
      for (std::size_t term = 0; term < limit.terms.size(); ++term) {
        sums.back().add(limit.terms[term], terms[index][term]);
      }
    };
    limit.is_priced ? add_to(prices_) : add_to(rules_);
  }
}

template <typename Word>
sharing::Task<> LimitSums<Word>::add_to(sharing::Shared<Word>& rows, sharing::Member& member,
                                        std::uint64_t first, std::uint64_t count,
                                        sharing::Carry carry) const {
  for (const Sum<Word>& price : prices_) {
    const sharing::Shared<Word> excess = co_await above_zero(member, price.sum.rows(first, count),
                                                             price.sign_bit, width_.bytes, carry);
    sharing::add(rows, 0, excess, 0, excess.size());
  }
  std::optional<sharing::SharedBits> is_broken;
  std::size_t cells = 0;
  for (const Sum<std::uint64_t>& rule : rules_) {
    const sharing::Shared<std::uint64_t> room = sharing::negated(rule.sum.rows(first, count));
    cells = room.size();
    sharing::SharedBits either = co_await is_negative(member, room, rule.sign_bit, carry);
    if (is_broken) {  // a | b = a ^ b ^ (a & b)
      const sharing::SharedBits both = co_await and_of(member, *is_broken, either);
      xor_bits(either, 0, *is_broken, 0, cells);
      xor_bits(either, 0, both, 0, cells);
    }
    is_broken = std::move(either);
  }
  if (!is_broken) co_return sharing::Done();
  const sharing::Shared<Word> infinities = co_await to_words(
      member, *is_broken, cells, static_cast<Word>(width_.infinity()), width_.bytes);
  sharing::add(rows, 0, infinities, 0, cells);
  co_return sharing::Done();
}

template class LimitSums<std::uint32_t>;
template class LimitSums<std::uint64_t>;
template class LimitSums<sharing::Wide>;

}  // namespace asymdpop::secure
