asymdpop_library(cluster OPTIMISE -O1 USES asymdpop::agent asymdpop::coordinator asymdpop::formats)
