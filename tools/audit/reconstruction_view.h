#pragma once

#include <string>

#include "tools/audit/audit.h"

// What another agent computed of an exposed function, in the file's own values, units and sign.
namespace asymdpop::privacy {

// The keys `differences`, `forbidden` and, where no difference is finite, `table`.
Json reconstruction_as_json(const AuditedFunction& function, const Audit& audit);
std::string reconstruction_as_text(const AuditedFunction& function, const Audit& audit);

}  // namespace asymdpop::privacy
