#pragma once

#include <cstddef>
#include <span>

#include "common/sharing/shares.h"

namespace asymdpop::sharing {

// Returns bit 0 of all words, then bit 1 of all, and so on for `plane_count` bits. Each plane is
// filled up with zeros to whole elements. One operation on an element then serves 64 words.
Bits to_planes(std::span<const std::uint32_t> words, unsigned plane_count);
Bits to_planes(std::span<const std::uint64_t> words, unsigned plane_count);
Bits to_planes(std::span<const Wide> words, unsigned plane_count);

}  // namespace asymdpop::sharing
