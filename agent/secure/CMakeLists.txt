asymdpop_library(secure USES asymdpop::agent asymdpop::circuit)
# The compiler vectorises the loops that add tables.
set_source_files_properties(bucket_sum.cpp PROPERTIES COMPILE_OPTIONS -O3)
