asymdpop_library(logs_view USES asymdpop::console asymdpop::logs)
