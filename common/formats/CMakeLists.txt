asymdpop_library(formats USES asymdpop::expression PkgConfig::pugixml PkgConfig::yaml)
