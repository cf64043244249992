asymdpop_library(atwb USES asymdpop::search)
