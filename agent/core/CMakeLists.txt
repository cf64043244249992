asymdpop_library(agent USES asymdpop::log asymdpop::table PkgConfig::sodium)
