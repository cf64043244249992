asymdpop_library(
    launcher USES asymdpop::agent_runtime asymdpop::console asymdpop::coordinator_runtime)
