asymdpop_library(experiment USES asymdpop::generators asymdpop::planning asymdpop::simulator)
