#include "common/sharing/traffic.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace asymdpop::sharing {
namespace {

double bytes_of_plane(double bits) { return std::ceil(bits / 64) * sizeof(std::uint64_t); }

}  // namespace

void Traffic::then(const Traffic& later, double times) {
  rounds += times * later.rounds;
  messages += times * later.messages;
  for (unsigned member = 0; member < kMembers; ++member) {
    bytes[member] += times * later.bytes[member];
  }
}

void Traffic::beside(const Traffic& other, double times) {
  rounds = std::max(rounds, other.rounds);
  messages = std::max(messages, other.messages);
  for (unsigned member = 0; member < kMembers; ++member) {
    bytes[member] += times * other.bytes[member];
  }
}

Traffic traffic_of_reshare(double bits) {
  const double bytes = bytes_of_plane(bits);
  return {.rounds = 1, .bytes = {bytes, bytes, bytes}, .messages = bits > 0 ? kMembers : 0.0};
}

Traffic traffic_of_is_negative(double count, unsigned sign_bit, Carry carry) {
  const bool is_tree = carry == Carry::tree;
  const double plane = bytes_of_plane(count);
  const double for_carry = plane * (is_tree ? 3 * sign_bit - 2 : sign_bit);
  const double carry_rounds = is_tree ? 1 + std::bit_width(sign_bit - 1) : sign_bit;
  return {.rounds = 1 + carry_rounds,
          .bytes = {plane * (sign_bit + 1) + for_carry, for_carry, for_carry},
          .messages = 1 + kMembers * carry_rounds};
}

Traffic traffic_of_keep_where(double count, unsigned word_bytes) {
  const double bytes = count * word_bytes;
  return {.rounds = 2, .bytes = {2 * bytes, bytes, bytes}, .messages = 3};
}

Traffic traffic_of_widen(unsigned word_bytes) {
  Traffic traffic = traffic_of_is_negative(2, 8 * word_bytes + 2, Carry::tree);
  traffic.then(traffic_of_keep_where(2, sizeof(Wide)));
  return traffic;
}

Traffic traffic_of_minima(double columns, const Tournament& tournament) {
  Traffic traffic;
  for (std::size_t rows = tournament.rows; rows > 1; rows -= rows / 2) {
    const std::size_t matches = rows / 2;
    const double count = static_cast<double>(matches) * columns;
    traffic.then(traffic_of_is_negative(count, tournament.sign_bit, tournament.carry_for(matches)));
    traffic.then(traffic_of_keep_where(count, tournament.word_bytes));
  }
  return traffic;
}

Traffic traffic_of_winner(std::size_t rows, double columns) {
  Traffic traffic;
  for (; rows > 2; rows -= rows / 2) {
    traffic.then(traffic_of_reshare(std::floor(static_cast<double>(rows) / 2) * columns));
  }
  return traffic;
}

}  // namespace asymdpop::sharing
