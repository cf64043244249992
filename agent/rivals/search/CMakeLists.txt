asymdpop_library(search USES asymdpop::asymdpop)
