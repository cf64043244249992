asymdpop_library(dpop USES asymdpop::conditioning)
