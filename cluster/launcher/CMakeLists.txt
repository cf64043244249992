asymdpop_library(launcher USES asymdpop::agent_runtime asymdpop::coordinator_runtime)
