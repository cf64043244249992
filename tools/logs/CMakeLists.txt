asymdpop_library(inspect USES asymdpop::run asymdpop::log asymdpop::registry)
