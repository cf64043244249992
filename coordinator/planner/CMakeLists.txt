asymdpop_library(planner USES asymdpop::circuit asymdpop::tree)
