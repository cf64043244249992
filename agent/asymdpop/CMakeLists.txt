asymdpop_library(asymdpop USES asymdpop::agent)
