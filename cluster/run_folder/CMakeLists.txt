asymdpop_library(run_folder USES asymdpop::log)
