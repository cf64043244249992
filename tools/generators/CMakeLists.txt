asymdpop_library(generators USES asymdpop::formats)
