asymdpop_library(advice FOLDERS advice OPTIMISE -Og USES fmt::fmt)

# The public library. It exports what its one header declares, and nothing else.
add_library(asymdpop_shared SHARED cpp/limits.cpp cpp/problem.cpp cpp/run.cpp cpp/value.cpp)
add_library(asymdpop::asymdpop ALIAS asymdpop_shared)
asymdpop_optimise(asymdpop_shared -Og)
set_target_properties(asymdpop_shared PROPERTIES OUTPUT_NAME asymdpop EXPORT_NAME asymdpop
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(asymdpop_shared PUBLIC cxx_std_20)
target_compile_definitions(asymdpop_shared PRIVATE ASYMDPOP_BUILDING_LIBRARY)
target_include_directories(asymdpop_shared PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(asymdpop_shared PRIVATE asymdpop::advice asymdpop::cluster)
target_link_options(asymdpop_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/cpp/exports.map)
