#pragma once

#include "agent/core/pair_keys.h"
#include "common/problem/problem.h"
#include "proto/control.pb.h"

namespace asymdpop {

// The digests that the seed asks for, by which the coordinator tells whether two agents' copies of
// a shared function have the same costs. Each is keyed with the secret of those two, so the
// coordinator cannot try guesses against it; neither agent sees the other's.
// Throws ProtocolError if the seed asks about a function that is not shared.
wire::Ready digest_copies(const wire::Seed& seed, const Problem& share, PairKeys& keys);

}  // namespace asymdpop
