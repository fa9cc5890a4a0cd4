file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")
add_library(selfstab_cli STATIC ${sources})
target_link_libraries(selfstab_cli PUBLIC selfstab_simplify selfstab_solve selfstab_codegen selfstab_faultd
                                          selfstab_launch)

include("${PROJECT_SOURCE_DIR}/cmake/Prebuilt.cmake")

add_executable(selfstab main.c)
target_link_libraries(selfstab PRIVATE selfstab_cli)
set_target_properties(selfstab PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
