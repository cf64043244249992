# Language level, warnings and instrumentation, for every target.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# See library.cmake. Private names must differ within a library.
set(CMAKE_UNITY_BUILD ${ASYMDPOP_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
# The executable and the shared library are linked from the same objects.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# The hot loops are vectorised by hand, so -O3 would only lengthen the build.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_compile_options(-Wall -Wextra -Wshadow -Wnon-virtual-dtor -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlaps inside std::string's operator+ that cannot happen (GCC bug 105651).
  add_compile_options(-Wno-restrict)
endif()
if(ASYMDPOP_WERROR)
  add_compile_options(-Werror)
endif()

if(ASYMDPOP_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=${ASYMDPOP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  # Older Clang cannot assemble a coroutine with this check.
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 15)
    add_compile_options(-fno-sanitize=function)
  endif()
  add_compile_definitions(_GLIBCXX_ASSERTIONS ASYMDPOP_SANITIZED)
  add_link_options(-fsanitize=${ASYMDPOP_SANITIZE})
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # ThreadSanitizer cannot see Asio's fences. Tasks change threads under a mutex, which it can.
    add_compile_options(-Wno-tsan)
    # As shared libraries side by side, these two ignore log_path.
    add_link_options(-static-libasan -static-libubsan)
  endif()
endif()
if(ASYMDPOP_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
