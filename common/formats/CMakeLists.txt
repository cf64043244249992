asymdpop_library(formats USES asymdpop::expression nlohmann_json::nlohmann_json PkgConfig::pugixml PkgConfig::yaml)
