#pragma once

#include <span>

#include "common/formats/yaml/distribution.h"
#include "common/formats/yaml/document.h"
#include "common/input/reading.h"
#include "common/problem/problem.h"

namespace asymdpop::yaml {

inline constexpr int kFormatVersion = 1;

// Reads the problem that one or more documents make up together. It is an agent's share if
// `agent` is not empty, or if one has a `party` section.
Problem read(std::span<const Document> documents, std::string_view agent,
             const Distribution& distribution, Reading& reading);

}  // namespace asymdpop::yaml
