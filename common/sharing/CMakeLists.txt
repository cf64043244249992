asymdpop_library(sharing USES Boost::headers PkgConfig::highway PkgConfig::sodium)
# The compiler vectorises the loops over words.
target_compile_options(asymdpop_sharing PRIVATE -O3)
set_source_files_properties(planes.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
