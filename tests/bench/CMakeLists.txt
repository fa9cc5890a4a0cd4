add_executable(round_trip round_trip.c)
target_link_libraries(round_trip PRIVATE external::zmq)
