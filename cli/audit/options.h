#pragma once

#include "cli/console/command.h"
#include "tools/audit/audit.h"

namespace asymdpop::privacy {

// Sets `read` to a reader of the named file, which shows its warnings and progress.
Option problem_option(ProblemReader& read);

}  // namespace asymdpop::privacy
