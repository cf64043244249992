#pragma once

#include <string>

#include "tools/audit/audit.h"

namespace asymdpop::privacy {

// Long lists are cut unless `in_full`. `with_differences` adds what the other agents computed.
std::string audit_as_text(const Audit& audit, bool in_full, bool with_differences);

}  // namespace asymdpop::privacy
