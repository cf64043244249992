asymdpop_library(syncabb USES asymdpop::search)
