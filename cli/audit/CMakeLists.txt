asymdpop_library(audit_view USES asymdpop::audit asymdpop::run)
