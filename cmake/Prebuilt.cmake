# The parts of an experiment that are the same for every protocol. The program carries them ready made, so that
# `run` has only the protocol's own code to compile (see cli/deployment_build.c).

add_library(node_runtime STATIC $<TARGET_OBJECTS:selfstab_node> $<TARGET_OBJECTS:selfstab_wire>)
add_executable(stamp "${PROJECT_SOURCE_DIR}/templates/project/support/stamp.c")
target_include_directories(stamp PRIVATE "${PROJECT_SOURCE_DIR}/templates/project")

# As a generator expression, the folder is the same under every generator.
set(folder "${PROJECT_BINARY_DIR}/prebuilt")
set_target_properties(node_runtime stamp keeper PROPERTIES LINKER_LANGUAGE C
                      ARCHIVE_OUTPUT_DIRECTORY "$<1:${folder}>" RUNTIME_OUTPUT_DIRECTORY "$<1:${folder}>")
add_dependencies(selfstab_cli node_runtime stamp keeper)

# Sanitized parts would need libraries that the nodes' compiler and hosts may lack.
if(SELFSTAB_SANITIZE)
  selfstab_embed(selfstab_cli prebuilt_files "${folder}")
else()
  selfstab_embed(selfstab_cli prebuilt_files "${folder}" libnode_runtime.a stamp keeper)
endif()
