asymdpop_library(inference USES asymdpop::sealed)
