# asymdpop_library(NAME [USES library...])
# Makes the library asymdpop::NAME of the sources in and below the current folder.
function(asymdpop_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" USES)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(asymdpop_${name} STATIC ${sources})
  add_library(asymdpop::${name} ALIAS asymdpop_${name})
  target_include_directories(asymdpop_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(asymdpop_${name} PUBLIC ${arg_USES})
  set_property(GLOBAL APPEND PROPERTY asymdpop_libraries asymdpop::${name})
endfunction()

# Lowers the optimisation of a folder that takes little of a run's time, which shortens the build.
function(asymdpop_optimise level)
  if(NOT ASYMDPOP_SANITIZE)
    add_compile_options($<$<CONFIG:Release>:${level}>)
  endif()
endfunction()

# Adds every folder below the current one that has a CMakeLists.txt.
function(asymdpop_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
