find_package(benchmark REQUIRED)

add_executable(kernel_benchmark kernel_benchmark.cpp streaming_loop.cpp)
target_link_libraries(kernel_benchmark PRIVATE asymdpop::model benchmark::benchmark_main)
set_target_properties(kernel_benchmark PROPERTIES UNITY_BUILD OFF)
# The yardstick gets all that the compiler can do for this very processor.
set(yardstick_options -O3 -march=native)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  list(APPEND yardstick_options -mprefer-vector-width=512)
endif()
set_source_files_properties(streaming_loop.cpp PROPERTIES COMPILE_OPTIONS "${yardstick_options}")
