asymdpop_optimise(-O1)
asymdpop_library(cluster USES asymdpop::agent asymdpop::conflict asymdpop::coordinator asymdpop::formats)
