#pragma once

#include <string>
#include <string_view>

#include "common/input/source.h"

// Tells formats by their content, so that one which is not read here is refused by its name.
namespace asymdpop {

bool looks_like_json(const Source& source);

// Each throws an Error if it recognises the file.
void refuse_packed_file(std::string_view bytes, const std::string& name);
void refuse_other_format(const Source& source);

// The error for JSON that describes something else.
FileError other_json(Place place);

}  // namespace asymdpop
