asymdpop_library(advice USES asymdpop::base)
