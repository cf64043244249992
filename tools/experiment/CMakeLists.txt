asymdpop_library(experiment USES asymdpop::generators asymdpop::simulator)
