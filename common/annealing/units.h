#pragma once

#include <cstdint>
#include <vector>

#include "common/circuit/shape.h"
#include "common/sharing/shares.h"

// This folder has all that is public about a secure search: what follows from the problem's shape
// and a random seed. agent/annealing carries it out on shares.
namespace asymdpop::annealing {

// The search works on whole numbers of 32 bits, to which it first scales all costs and limits. So
// its heat and its fines are public, and its traffic is the same for costs of any size.
struct Units {
  // A scaled number is the true one times a multiplier, and shifted down by this many bits.
  static constexpr unsigned kShift = 56;
  // A rule's fine is at most this many typical costs, for a broken cell or a typical term too much.
  static constexpr std::uint32_t kOverwhelming = 16;
  // Whether a rule holds is judged on a precise copy, whose magnitudes add up to at most this.
  static constexpr std::uint32_t kPreciseMagnitude = 1 << 30;
  static constexpr unsigned kPreciseSignBit = 31;

  explicit Units(const Shape& shape);

  // The magnitudes of a rule's terms add up to at most this, before they are rounded up.
  std::uint32_t magnitude_of(const Shape::Limit& rule) const { return rule.terms.size() * term; }
  // Returns the sign bit of the sum of the limit's terms.
  unsigned sign_bit_of(const Shape::Limit& limit) const;

  // A rule that is broken counts as passed by this much more, so that no small excess is cheap.
  std::uint32_t surcharge() const { return term / 8; }

  std::uint32_t cost = 0;   // This is what it typically costs to give a variable another value.
  std::uint32_t term = 0;   // This is a typical term of a rule.
  std::uint32_t range = 0;  // No assignment costs more, fines aside.
  unsigned sign_bit = 0;    // No assignment costs 2 to this power, fines included.
};

// A secret size, such as the sum of all ranges, is rounded up to one of these rising steps.
const std::vector<sharing::Wide>& size_steps();

// Returns what scales a size of `step` to at most `target`. For a rule it is whole where it can be,
// so that a sum that just meets its bound still does.
sharing::Wide multiplier_for(sharing::Wide step, std::uint32_t target, bool is_rule);

}  // namespace asymdpop::annealing
