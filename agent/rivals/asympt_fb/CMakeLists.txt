asymdpop_library(asympt_fb USES asymdpop::search)
