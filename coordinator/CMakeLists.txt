asymdpop_library(coordinator USES asymdpop::io)
