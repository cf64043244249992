asymdpop_library(simulator USES asymdpop::coordinator asymdpop::registry)
