#pragma once

namespace asymdpop {

// Does once, in the process that forks the parties, what each would otherwise do at its start.
// It leaves no thread running.
void warm_up_for_parties();

}  // namespace asymdpop
