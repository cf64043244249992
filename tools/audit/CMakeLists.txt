asymdpop_library(audit USES asymdpop::formats asymdpop::logs)
