#pragma once

#include "common/formats/yaml/distribution.h"
#include "common/input/reading.h"

namespace asymdpop::wcsp {

// Tells whether the text starts with a name and four numbers.
bool has_heading(const Source& source);

// Reads toulbar2's format, as far as its functions are tables. Variables are called x0, x1 and so
// on, as toulbar2 calls them, and all functions are shared.
Problem read(const Source& source, const yaml::Distribution& distribution, Reading& reading);

}  // namespace asymdpop::wcsp
