selfstab_tests(selfstab_codegen)

# C that is otherwise compiled only in generated projects, so that it is held to the same warnings and linters.
add_library(project_sources OBJECT probe/tabulate.c "${PROJECT_SOURCE_DIR}/examples/shared_log/shared_log.c")
target_include_directories(project_sources PRIVATE "${PROJECT_SOURCE_DIR}/templates/project")
