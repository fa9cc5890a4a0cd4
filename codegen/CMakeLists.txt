selfstab_library(codegen selfstab_model)

# The program carries its templates and the node runtime's source, so it needs no files beside it.
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
     "${PROJECT_SOURCE_DIR}/templates/*"
     "${PROJECT_SOURCE_DIR}/runtime/wire/*.[ch]" "${PROJECT_SOURCE_DIR}/runtime/node/*.[ch]"
     "${PROJECT_SOURCE_DIR}/runtime/launch/keeper/*.[ch]")
string(REPLACE ";" "\n" lines "${embedded}")
set(list "${CMAKE_CURRENT_BINARY_DIR}/embedded_files.txt")
set(table "${CMAKE_CURRENT_BINARY_DIR}/embedded_files.c")
file(GENERATE OUTPUT "${list}" CONTENT "${lines}\n")
list(TRANSFORM embedded PREPEND "${PROJECT_SOURCE_DIR}/")
add_custom_command(OUTPUT "${table}"
  COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}" "-DLIST=${list}" "-DOUTPUT=${table}"
          -P "${PROJECT_SOURCE_DIR}/cmake/Embed.cmake"
  DEPENDS ${embedded} "${list}" "${PROJECT_SOURCE_DIR}/cmake/Embed.cmake" VERBATIM)
target_sources(selfstab_codegen PRIVATE "${table}")
