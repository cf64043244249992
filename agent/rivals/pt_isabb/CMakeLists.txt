asymdpop_library(pt_isabb USES asymdpop::search)
