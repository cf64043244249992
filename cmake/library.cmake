# Each unit pays again for the same headers and templates, so a library's files are compiled as one,
# and libraries are few. Those in which a run spends little time are optimised less.

# asymdpop_library(NAME [FOLDERS folder...] [OPTIMISE level] [USES library...])
# Makes the library asymdpop::NAME of the sources in and below those folders, or the current one.
function(asymdpop_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" OPTIMISE "FOLDERS;USES")
  if(NOT arg_FOLDERS)
    set(arg_FOLDERS .)
  endif()
  list(TRANSFORM arg_FOLDERS APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  add_library(asymdpop_${name} STATIC ${sources})
  add_library(asymdpop::${name} ALIAS asymdpop_${name})
  target_include_directories(asymdpop_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(asymdpop_${name} PUBLIC ${arg_USES})
  asymdpop_optimise(asymdpop_${name} "${arg_OPTIMISE}")
  set_property(GLOBAL APPEND PROPERTY asymdpop_libraries asymdpop::${name})
endfunction()

function(asymdpop_optimise target level)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
endfunction()

# These files have hot loops that the compiler is to vectorise, and are compiled by themselves.
function(asymdpop_kernels)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O3 SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
