asymdpop_library(expression USES asymdpop::input)
