asymdpop_library(circuit USES asymdpop::sharing asymdpop::tree)
