selfstab_library(faultd selfstab_wire selfstab_check external::zmq)
