asymdpop_library(sealed USES asymdpop::conditioning)
