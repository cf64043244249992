asymdpop_library(agent USES asymdpop::log asymdpop::sharing asymdpop::table)
