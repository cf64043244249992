#pragma once

#include <span>
#include <string_view>

#include "agent/core/node.h"
#include "proto/launch.pb.h"

namespace asymdpop {

std::span<const Algorithm> all_algorithms();

// Throws Error if there is none of that name.
const Algorithm& find_algorithm(std::string_view name);

// What a run uses where the user says nothing.
wire::Settings default_settings();

}  // namespace asymdpop
