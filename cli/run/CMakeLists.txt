asymdpop_library(run USES asymdpop::console asymdpop::coordinator asymdpop::formats asymdpop::party
                          asymdpop::registry asymdpop::run_folder)
