asymdpop_library(agent USES asymdpop::io)
asymdpop_kernels(pruning/capped_tables.cpp pruning/search/kernel.cpp secure/bucket_sum.cpp)
