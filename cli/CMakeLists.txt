file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(asymdpop ${sources})
asymdpop_optimise(asymdpop -Og)
target_compile_definitions(asymdpop PRIVATE ASYMDPOP_VERSION="${PROJECT_VERSION}")
target_link_libraries(asymdpop PRIVATE asymdpop::advice asymdpop::tools CLI11::CLI11)

# Symbols are bound once, not again in each forked party.
target_link_options(asymdpop PRIVATE LINKER:-z,now)
