asymdpop_library(run USES asymdpop::console asymdpop::coordinator asymdpop::formats asymdpop::net
                          asymdpop::registry)
