asymdpop_library(party USES asymdpop::console asymdpop::formats asymdpop::net)
