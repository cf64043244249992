asymdpop_library(run_folder USES asymdpop::coordinator asymdpop::log)
