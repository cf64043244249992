asymdpop_library(solver USES asymdpop::formats asymdpop::launcher asymdpop::planning
                             asymdpop::run_folder asymdpop::simulator)
