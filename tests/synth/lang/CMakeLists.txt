selfstab_tests(selfstab_lang)
# Only compiled here, so that it stays in step. Its heading says how to run it.
add_library(fuzz_spec OBJECT fuzz_spec.c)
target_link_libraries(fuzz_spec PRIVATE selfstab_lang)
