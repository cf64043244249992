# All of these are Debian packages: see deploy/packages.

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
# From version 22 protobuf needs Abseil, which only its own package file knows. Debian's builds of
# earlier versions have no such file.
find_package(Protobuf CONFIG QUIET)
if(NOT Protobuf_FOUND)
  find_package(Protobuf MODULE REQUIRED)
endif()
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(CPPZMQ_INCLUDE_DIR zmq.hpp REQUIRED)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
# Each instruction set has its own copy of the kernels. Hardly a processor has this one but no SSE4.
target_compile_definitions(PkgConfig::highway INTERFACE HWY_DISABLED_TARGETS=HWY_SSSE3)
pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp)
pkg_check_modules(zmq REQUIRED IMPORTED_TARGET libzmq)
# CMake 3.25 moves ZeroMQ's -isystem flag to the include folders in its first run, but not in its
# cache. The second run would then change the compiler's command lines, and so rebuild much.
set_target_properties(PkgConfig::zmq PROPERTIES
  INTERFACE_COMPILE_OPTIONS "$CACHE{zmq_CFLAGS_OTHER}"
  INTERFACE_INCLUDE_DIRECTORIES "$CACHE{zmq_INCLUDE_DIRS}")
