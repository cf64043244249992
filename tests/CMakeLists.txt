find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)

# Tests spend their time in the product, so they are compiled for a short build.
add_compile_options(-O0)

get_property(libraries GLOBAL PROPERTY asymdpop_libraries)
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
# These do much arithmetic of their own.
set_source_files_properties(support/search_reference.cpp support/view_portrait.cpp
  PROPERTIES COMPILE_OPTIONS -O2 SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
target_link_libraries(test_support PUBLIC ${libraries} GTest::gmock GTest::gtest_main
                                          ${RAPIDCHECK_LIBRARY})
target_compile_definitions(test_support PUBLIC ASYMDPOP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

set(seconds 600)
if(ASYMDPOP_SANITIZE)
  set(seconds 1800)  # A sanitizer makes the pruning tests twenty times slower.
endif()

# One executable per folder: tests/common/table/*_test.cpp becomes common_table_test.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
foreach(source IN LISTS sources)
  get_filename_component(folder ${source} DIRECTORY)
  string(REPLACE / _ target ${folder}_test)
  if(NOT TARGET ${target})
    add_executable(${target})
    target_link_libraries(${target} PRIVATE test_support)
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_test(NAME ${folder} COMMAND ${target} --gtest_brief=1)
    set_tests_properties(${folder} PROPERTIES TIMEOUT ${seconds} ENVIRONMENT RC_PARAMS=seed=1)
  endif()
  target_sources(${target} PRIVATE ${source})
endforeach()
# The public header stands alone, as it does in a user's program.
set_target_properties(api_test PROPERTIES LINK_LIBRARIES "asymdpop::asymdpop;GTest::gmock;GTest::gtest_main")

# tests/soak/run.sh builds this.
add_executable(simulated_soak EXCLUDE_FROM_ALL soak/simulated.cpp)
target_link_libraries(simulated_soak PRIVATE test_support)

# tests/cluster/solve_test.py becomes cluster/solve. Exit code 77 means skipped.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "_test\\.py$" "" name ${script})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77
    ENVIRONMENT "ASYMDPOP=$<TARGET_FILE:asymdpop>;ASYMDPOP_SANITIZE=${ASYMDPOP_SANITIZE}")
endforeach()
