#include "common/sharing/words.h"

#include <cstring>

#include "common/sharing/planes.h"

// Both protocols here see a secret as two halves. Member 0 knows the first, which is parts 0 and 1
// together. Members 1 and 2 know the second, which is part 2.
namespace asymdpop::sharing {
namespace {

// A word is stored whole, and the next one then overwrites its high bytes.
template <typename Word>
void write_words(Member& member, Side to, const Buffer<Word>& words, unsigned word_bytes) {
  Buffer<std::byte> packed(words.size() * word_bytes + sizeof(Word));
  std::byte* place = packed.data();
  for (const Word word : words) {
    std::memcpy(place, &word, sizeof word);
    place += word_bytes;
  }
  packed.resize(words.size() * word_bytes);
  member.write(to, packed);
}

template <typename Word>
Buffer<Word> read_words(Member& member, Side from, std::size_t count, unsigned word_bytes) {
  Buffer<std::byte> packed(count * word_bytes + sizeof(Word));
  std::memset(&packed[count * word_bytes], 0, sizeof(Word));
  member.read(from, std::span(packed).first(count * word_bytes));
  Buffer<Word> words(count);
  const std::byte* place = packed.data();
  for (Word& word : words) {
    std::memcpy(&word, place, sizeof word);
    place += word_bytes;
  }
  return words;
}

// Returns a word for each bit: all ones where it is set, and zero elsewhere.
template <typename Word>
Buffer<Word> masks_of(const Bits& bits, std::size_t count) {
  Buffer<Word> masks(elements_for(count) * 64);
  for (std::size_t group = 0; group < masks.size() / 32; ++group) {
    const auto half = static_cast<std::uint32_t>(bits[group / 2] >> (group % 2 * 32));
#pragma GCC unroll 32
    for (unsigned bit = 0; bit < 32; ++bit) {
      masks[group * 32 + bit] = Word{0} - ((half & 1U << bit) != 0);
    }
  }
  return masks;
}

// keep_where computes b * x. With b = u ^ v and x = f + s, where member 0 knows u and f, and the
// others know v and s:
//
//   b * x = v * x + (1 - 2v) * (u * f + u * s)
//
// Members 1 and 2 have x as a sum of two terms, one each. In the first round, member 0 gives them
// u and u * f likewise. Each can then compute one term of b * x. In the second round they turn
// those two terms into three parts.

// Member 2's terms are drawn from key 0, which member 1 lacks.
template <typename Word>
void deal_terms(Member& member, const SharedBits& bits, const Shared<Word>& words,
                unsigned word_bytes) {
  const std::size_t count = words.size();
  Bits u = bits.own;
  for (std::size_t i = 0; i < u.size(); ++i) u[i] ^= bits.next[i];
  const Buffer<Word> u_mask = masks_of<Word>(u, count);
  Buffer<Word> terms = member.own_stream().draw<Word>(2 * count);
  for (std::size_t i = 0; i < count; ++i) {
    terms[i] = (u_mask[i] & 1) - terms[i];
    terms[count + i] = (u_mask[i] & (words.own[i] + words.next[i])) - terms[count + i];
  }
  write_words(member, Side::next, terms, word_bytes);
}

// `dealt` has this member's terms of u, and then those of u * f. Returns its terms of b * x, less
// `mask`.
template <typename Word>
Buffer<Word> masked_terms(const Member& member, const SharedBits& bits, const Shared<Word>& words,
                          const Buffer<Word>& dealt, const Buffer<Word>& mask) {
  const std::size_t count = words.size();
  const bool is_first = member.index() == 1;
  const Buffer<Word> v = masks_of<Word>(is_first ? bits.next : bits.own, count);
  const Buffer<Word>& s = is_first ? words.next : words.own;
  const Word takes_own = is_first ? ~Word{0} : 0;  // Its term of x is x1 + x2, or else x0.
  Buffer<Word> terms(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Word x = words.next[i] + (takes_own & words.own[i]);
    const Word u_times_x = dealt[count + i] + dealt[i] * s[i];
    terms[i] = (v[i] & x) + ((u_times_x ^ v[i]) - v[i]) - mask[i];
  }
  return terms;
}

}  // namespace

// The word is the sum of its halves, so its bit is their two bits and the carry from below.
template <typename Word>
Task<SharedBits> is_negative(Member& member, const Shared<Word>& words, unsigned sign_bit,
                             Carry carry) {
  const std::size_t plane_size = elements_for(words.size());
  const std::size_t size = (sign_bit + 1) * plane_size;

  // The first half is shared as (mask, bits ^ mask, 0). The mask is from key 0, which member 1
  // lacks. The second half is shared as (0, 0, bits), which takes no message.
  SharedBits first;
  SharedBits second;
  if (member.index() == 0) {
    Buffer<Word> half(words.size());
    for (std::size_t i = 0; i < half.size(); ++i) half[i] = words.own[i] + words.next[i];
    first.own = member.own_stream().draw<std::uint64_t>(size);
    first.next = to_planes(std::span<const Word>(half), sign_bit + 1);
    for (std::size_t i = 0; i < size; ++i) first.next[i] ^= first.own[i];
    member.write(Side::next, first.next);
  } else if (member.index() == 1) {
    second.next = to_planes(std::span(words.next), sign_bit + 1);
  } else {
    first.next = member.next_stream().draw<std::uint64_t>(size);
    second.own = to_planes(std::span(words.own), sign_bit + 1);
  }
  const std::size_t bytes_due = member.index() == 1 ? size * sizeof(std::uint64_t) : 0;
  co_await member.next_round(bytes_due, 0);
  if (member.index() == 1) first.own = member.read<std::uint64_t>(Side::previous, size);
  for (Bits* part : {&first.own, &first.next, &second.own, &second.next}) part->resize(size, 0);

  SharedBits sign = co_await carry_of(member, first, second, sign_bit, plane_size, carry);
  for (std::size_t i = 0, top = size - plane_size; i < plane_size; ++i) {
    sign.own[i] ^= first.own[top + i] ^ second.own[top + i];
    sign.next[i] ^= first.next[top + i] ^ second.next[top + i];
  }
  co_return std::move(sign);
}

template <typename Word>
Task<Shared<Word>> keep_where(Member& member, const SharedBits& bits, const Shared<Word>& words,
                              unsigned word_bytes) {
  const std::size_t count = words.size();
  const std::size_t bytes = count * word_bytes;
  const unsigned index = member.index();
  Buffer<Word> dealt;
  if (index == 0) deal_terms(member, bits, words, word_bytes);
  if (index == 2) dealt = member.next_stream().draw<Word>(2 * count);
  co_await member.next_round(index == 1 ? 2 * bytes : 0, 0);

  // Parts 0 and 1 of the result are drawn from their keys. Members 1 and 2 each take the one that
  // they hold off their term, and swap what is left, which adds up to part 2.
  Shared<Word> result;
  if (index != 2) result.own = member.own_stream().draw<Word>(count);
  if (index != 1) result.next = member.next_stream().draw<Word>(count);
  if (index == 0) {
    co_await member.next_round(0, 0);
    co_return std::move(result);
  }
  const Side other = index == 1 ? Side::next : Side::previous;
  if (index == 1) dealt = read_words<Word>(member, Side::previous, 2 * count, word_bytes);
  Buffer<Word>& part_2 = index == 1 ? result.next : result.own;
  part_2 = masked_terms(member, bits, words, dealt, index == 1 ? result.own : result.next);
  write_words(member, other, part_2, word_bytes);
  co_await member.next_round(index == 2 ? bytes : 0, index == 1 ? bytes : 0);
  const Buffer<Word> rest = read_words<Word>(member, other, count, word_bytes);
  for (std::size_t i = 0; i < count; ++i) part_2[i] += rest[i];
  co_return std::move(result);
}

// The mask is this member's part of a fresh sharing of zero. Member i - 1 lacks key i + 1.
template <typename Word>
Task<Shared<Word>> reshare(Member& member, Buffer<Word> parts, unsigned word_bytes) {
  {
    const Buffer<Word> own = member.own_stream().draw<Word>(parts.size());
    const Buffer<Word> next = member.next_stream().draw<Word>(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += own[i] - next[i];
  }
  write_words(member, Side::previous, parts, word_bytes);
  co_await member.next_round(0, parts.size() * word_bytes);
  Buffer<Word> next = read_words<Word>(member, Side::next, parts.size(), word_bytes);
  co_return Shared<Word>{std::move(parts), std::move(next)};
}

// Each part is shifted by itself. The low bits of the three add up to a carry of two bits.
Task<Shared<std::uint32_t>> shift_down(Member& member, const Shared<Wide>& words, unsigned shift,
                                       Carry carry) {
  auto high = Shared<std::uint32_t>::unset(words.size());
  auto low = Shared<std::uint64_t>::unset(words.size());
  for (std::size_t i = 0; i < words.size(); ++i) {
    high.own[i] = static_cast<std::uint32_t>(words.own[i] >> shift);
    high.next[i] = static_cast<std::uint32_t>(words.next[i] >> shift);
    low.own[i] = static_cast<std::uint64_t>(words.own[i]) % (std::uint64_t{1} << shift);
    low.next[i] = static_cast<std::uint64_t>(words.next[i]) % (std::uint64_t{1} << shift);
  }
  std::vector<Task<SharedBits>> findings;
  for (const unsigned bit : {shift, shift + 1})
    findings.push_back(is_negative(member, low, bit, carry));
  const std::vector<SharedBits> bits = co_await together(std::move(findings));
  std::vector<Task<Shared<std::uint32_t>>> carries;
  for (const std::uint32_t value : {1, 2}) {
    carries.push_back(to_words(member, bits[value - 1], words.size(), value, sizeof value));
  }
  for (const auto& term : co_await together(std::move(carries))) add(high, 0, term, 0, high.size());
  co_return std::move(high);
}

// Read as whole numbers, the three parts add up to the secret and none, one or two moduli.
Task<Shared<Wide>> widen(Member& member, Wide own, Wide next, unsigned word_bytes) {
  const Wide modulus = Wide{1} << 8 * word_bytes;
  Shared<Wide> room = Shared<Wide>::zeros(2);
  Shared<Wide> moduli = Shared<Wide>::zeros(2);
  for (std::size_t i = 0; i < 2; ++i) {
    room.own[i] -= own % modulus;
    room.next[i] -= next % modulus;
    member.add_public((i + 1) * modulus - 1, room, i);
    member.add_public(modulus, moduli, i);
  }
  const SharedBits has_wrapped =
      co_await is_negative(member, room, 8 * word_bytes + 2, Carry::tree);
  const Shared<Wide> excess = co_await keep_where(member, has_wrapped, moduli, sizeof(Wide));
  Shared<Wide> whole = Shared<Wide>::unset(1);
  whole.own[0] = own % modulus - excess.own[0] - excess.own[1];
  whole.next[0] = next % modulus - excess.next[0] - excess.next[1];
  co_return std::move(whole);
}

Wide hide(Member& member, Wide own_part) {
  return own_part + member.own_stream().draw<Wide>(1)[0] - member.next_stream().draw<Wide>(1)[0];
}

template Task<Shared<std::uint32_t>> reshare(Member&, Buffer<std::uint32_t>, unsigned);
template Task<Shared<Wide>> reshare(Member&, Buffer<Wide>, unsigned);
template Task<SharedBits> is_negative(Member&, const Shared<std::uint32_t>&, unsigned, Carry);
template Task<SharedBits> is_negative(Member&, const Shared<std::uint64_t>&, unsigned, Carry);
template Task<SharedBits> is_negative(Member&, const Shared<Wide>&, unsigned, Carry);
template Task<Shared<std::uint32_t>> keep_where(Member&, const SharedBits&,
                                                const Shared<std::uint32_t>&, unsigned);
template Task<Shared<std::uint64_t>> keep_where(Member&, const SharedBits&,
                                                const Shared<std::uint64_t>&, unsigned);
template Task<Shared<Wide>> keep_where(Member&, const SharedBits&, const Shared<Wide>&, unsigned);

}  // namespace asymdpop::sharing
