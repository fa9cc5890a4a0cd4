# tests/ mirrors the source. Each folder with a CMakeLists.txt registers its own tests.
add_custom_target(unit_tests)
file(GLOB_RECURSE lists CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CMakeLists.txt)
list(FILTER lists EXCLUDE REGEX "^CMakeLists|^stored/")
foreach(list ${lists})
  get_filename_component(folder "${list}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()
