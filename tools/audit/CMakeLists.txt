asymdpop_library(audit USES asymdpop::inspect)
