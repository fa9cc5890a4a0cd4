selfstab_tests(selfstab_node)

# The lock with rule 4 taken out, to show that the simulation notices.
set(lock "${PROJECT_SOURCE_DIR}/runtime/node/edge_lock.c")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${lock}")
file(READ "${lock}" code)
string(REGEX REPLACE "\n[^\n]*; // rule 4\n" "\n" code "${code}")
string(REPLACE edge_lock_arbiter lock_without_rule_4 code "${code}")
file(GENERATE OUTPUT lock_without_rule_4.c CONTENT "${code}")
target_sources(runtime_node_test_arbiters PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/lock_without_rule_4.c")

add_executable(sample_node program/sample_node.c sample.c)
target_link_libraries(sample_node PRIVATE selfstab_node)
