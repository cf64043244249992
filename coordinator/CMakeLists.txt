asymdpop_library(coordinator USES asymdpop::annealing asymdpop::io)
