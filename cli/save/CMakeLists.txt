asymdpop_library(save USES asymdpop::console asymdpop::formats)
