asymdpop_library(run USES asymdpop::console asymdpop::coordinator asymdpop::formats asymdpop::net
                          asymdpop::registry asymdpop::run_folder)
