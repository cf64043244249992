#pragma once

#include "common/log/log_file.h"
#include "tools/audit/audit.h"

namespace asymdpop::privacy {

inline constexpr int kAuditFormatVersion = 1;

// `with_differences` adds what the other agents computed, which is as secret as the functions.
Json audit_as_json(const Audit& audit, bool with_differences);

}  // namespace asymdpop::privacy
