file(GLOB schemas CONFIGURE_DEPENDS *.proto)
set(generated_dir ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated_dir})

foreach(schema IN LISTS schemas)
  get_filename_component(name ${schema} NAME_WE)
  list(APPEND generated ${generated_dir}/proto/${name}.pb.cc ${generated_dir}/proto/${name}.pb.h)
endforeach()
add_custom_command(
  OUTPUT ${generated}
  COMMAND protobuf::protoc --cpp_out=${generated_dir} -I ${PROJECT_SOURCE_DIR} ${schemas}
  DEPENDS ${schemas}
  VERBATIM)

add_library(asymdpop_proto STATIC ${generated})
add_library(asymdpop::proto ALIAS asymdpop_proto)
target_include_directories(asymdpop_proto SYSTEM PUBLIC ${generated_dir})
target_compile_options(asymdpop_proto PRIVATE -w)
asymdpop_optimise(asymdpop_proto -O1)
# The lite runtime has no descriptor pool to build, which keeps each process's start-up short.
target_link_libraries(asymdpop_proto PUBLIC protobuf::libprotobuf-lite)

# All the code that the build writes, which linters need to read.
add_custom_target(asymdpop_generated DEPENDS ${generated})
