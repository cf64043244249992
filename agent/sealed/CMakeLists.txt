asymdpop_library(sealed USES asymdpop::agent)
