selfstab_library(wire external::msgpack)
