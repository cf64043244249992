asymdpop_library(input USES asymdpop::problem)
