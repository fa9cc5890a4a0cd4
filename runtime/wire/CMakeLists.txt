selfstab_library(wire external::msgpack external::zmq)
