asymdpop_library(expression USES asymdpop::input)
target_include_directories(asymdpop_expression SYSTEM PRIVATE ${PEGTL_INCLUDE_DIR})
