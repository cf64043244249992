#pragma once

#include <functional>
#include <string_view>

#include "common/formats/yaml/node.h"
#include "common/formats/yaml/symbol.h"
#include "common/input/reading.h"

namespace asymdpop::yaml {

// pyDcop has more ways to place variables on agents than are read here. This warns if a file uses
// one for a variable that nothing else places, since that decides who sees a private cost.
void warn_of_ignored_placement(const Node& root, const Symbols& symbols,
                               const std::function<bool(std::string_view)>& is_placed,
                               Reading& reading);

}  // namespace asymdpop::yaml
