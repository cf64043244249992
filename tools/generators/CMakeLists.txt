asymdpop_library(generators USES asymdpop::console asymdpop::formats)
