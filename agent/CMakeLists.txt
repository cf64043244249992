asymdpop_library(agent USES asymdpop::annealing asymdpop::expression asymdpop::io)
asymdpop_kernels(annealing/annealing.cpp annealing/pricing.cpp annealing/ranking.cpp
                 pruning/capped_tables.cpp pruning/search/kernel.cpp pruning/walk/beam.cpp secure/bucket_sum.cpp)
