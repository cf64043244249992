#pragma once

#include <string>
#include <string_view>

namespace asymdpop {

enum class Api { python, cpp };

// Messages are written for the command line. This rewords one for the caller of a library, so that
// "try --memory-limit 64M" becomes `try memory_limit="64M"`. Quoted names are left as they are.
std::string reworded_for(Api api, std::string_view message);

}  // namespace asymdpop
