file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(asymdpop_cli OBJECT ${sources})
asymdpop_optimise(asymdpop_cli -Og)
target_compile_definitions(asymdpop_cli PRIVATE ASYMDPOP_VERSION="${PROJECT_VERSION}")
target_link_libraries(asymdpop_cli PUBLIC asymdpop::advice asymdpop::tools CLI11::CLI11)

# The linker keeps the first copy of each template, so the units that are optimised most come first.
add_executable(asymdpop $<TARGET_OBJECTS:asymdpop_agent> $<TARGET_OBJECTS:asymdpop_coordinator>
                        $<TARGET_OBJECTS:asymdpop_model> $<TARGET_OBJECTS:asymdpop_expression>)
target_link_libraries(asymdpop PRIVATE asymdpop_cli)

# Symbols are bound once, not again in each forked party.
target_link_options(asymdpop PRIVATE LINKER:-z,now)
