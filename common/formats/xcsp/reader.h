#pragma once

#include "common/formats/yaml/distribution.h"
#include "common/input/reading.h"
#include "common/input/source.h"
#include "common/problem/problem.h"

namespace asymdpop::xcsp {

// Reads XCSP 2.1, as FRODO extends it, or XDisCSP. Counts such as nbTuples are not trusted.
Problem read(const Source& source, const yaml::Distribution& distribution, Reading& reading);

}  // namespace asymdpop::xcsp
