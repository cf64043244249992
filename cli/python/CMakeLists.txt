asymdpop_library(python USES asymdpop::console asymdpop::formats asymdpop::launcher)
