asymdpop_library(coordinator USES asymdpop::circuit asymdpop::log asymdpop::net)
