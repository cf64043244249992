asymdpop_library(conditioning USES asymdpop::asymdpop)
