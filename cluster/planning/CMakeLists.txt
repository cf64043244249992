asymdpop_library(planning USES asymdpop::planner asymdpop::registry)
