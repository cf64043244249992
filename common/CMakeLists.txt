asymdpop_library(sharing FOLDERS sharing OPTIMISE -O3 USES Boost::headers PkgConfig::highway PkgConfig::sodium)
asymdpop_library(model FOLDERS base circuit conflict input problem table tree
                 USES asymdpop::proto asymdpop::sharing fmt::fmt Threads::Threads)
asymdpop_library(annealing FOLDERS annealing USES asymdpop::model)
asymdpop_library(expression FOLDERS expression USES asymdpop::model)
asymdpop_library(formats FOLDERS formats OPTIMISE -O1
                 USES asymdpop::expression nlohmann_json::nlohmann_json PkgConfig::pugixml PkgConfig::yaml)
asymdpop_library(io FOLDERS log net OPTIMISE -O1 USES asymdpop::model nlohmann_json::nlohmann_json PkgConfig::zmq)
asymdpop_kernels(sharing/planes.cpp sharing/products.cpp table/kernel/rows.cpp)
