asymdpop_library(agent USES asymdpop::circuit asymdpop::log asymdpop::net asymdpop::table)
# The compiler vectorises the loops over candidates and over cells.
set_source_files_properties(pruning/capped_tables.cpp pruning/search/kernel.cpp secure/bucket_sum.cpp
  PROPERTIES COMPILE_OPTIONS -O3 SKIP_UNITY_BUILD_INCLUSION ON)
