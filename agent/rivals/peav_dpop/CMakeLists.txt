asymdpop_library(peav_dpop USES asymdpop::conditioning)
