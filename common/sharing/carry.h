#pragma once

#include "common/sharing/bits.h"

namespace asymdpop::sharing {

// A ripple takes one AND and one round for each bit. A tree takes about three times the ANDs, in
// rounds that grow with the logarithm of the bits.
enum class Carry { ripple, tree };

// Returns the carry out of the sum of two numbers, each given as `bits` planes of `plane_size`
// elements. They must outlive the task.
Task<SharedBits> carry_of(Member& member, const SharedBits& left, const SharedBits& right,
                          unsigned bits, std::size_t plane_size, Carry carry);

}  // namespace asymdpop::sharing
