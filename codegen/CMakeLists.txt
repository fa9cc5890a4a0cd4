selfstab_library(codegen selfstab_model)

# The program carries its templates and the node runtime's source, so it needs no files beside it.
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
     "${PROJECT_SOURCE_DIR}/templates/*"
     "${PROJECT_SOURCE_DIR}/runtime/wire/*.[ch]" "${PROJECT_SOURCE_DIR}/runtime/node/*.[ch]"
     "${PROJECT_SOURCE_DIR}/runtime/launch/keeper/*.[ch]")
selfstab_embed(selfstab_codegen embedded_files "${PROJECT_SOURCE_DIR}" ${embedded})
