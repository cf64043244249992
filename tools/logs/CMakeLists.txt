asymdpop_library(logs USES asymdpop::log asymdpop::registry asymdpop::run_folder)
