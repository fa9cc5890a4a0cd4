# One library for each source folder, and one test for each test file.

# selfstab_library(NAME DEPENDENCY...) builds every C file below this folder as selfstab_NAME.
function(selfstab_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_library(selfstab_${name} STATIC ${sources})
  target_link_libraries(selfstab_${name} PUBLIC ${ARGN})
endfunction()

# selfstab_embed(TARGET TABLE ROOT PATH...) compiles files, named from ROOT, into TARGET as the array TABLE.
function(selfstab_embed target table root)
  set(paths ${ARGN})
  set(stem "${CMAKE_CURRENT_BINARY_DIR}/${table}")
  set(script "${PROJECT_SOURCE_DIR}/cmake/Embed.cmake")
  string(REPLACE ";" "\n" lines "${paths}")
  file(GENERATE OUTPUT "${stem}.txt" CONTENT "${lines}\n")
  list(TRANSFORM paths PREPEND "${root}/")
  add_custom_command(OUTPUT "${stem}.c" DEPENDS ${paths} "${stem}.txt" "${script}" VERBATIM
    COMMAND "${CMAKE_COMMAND}" "-DTABLE=${table}" "-DROOT=${root}" "-DLIST=${stem}.txt" "-DOUTPUT=${stem}.c"
            -P "${script}")
  target_sources(${target} PRIVATE "${stem}.c")
endfunction()

# selfstab_tests(LIBRARY...) registers the tests of this folder.
#   test_*.c   a cmocka program, labelled `unit`, linked with the folder's other C files (bar fuzz_*.c)
#   test_*.py  a unittest module that drives the built program, labelled `system`
function(selfstab_tests)
  file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}/tests" "${CMAKE_CURRENT_SOURCE_DIR}")
  string(REPLACE "/" "_" prefix "${folder}")
  file(GLOB programs CONFIGURE_DEPENDS test_*.c)
  file(GLOB helpers CONFIGURE_DEPENDS *.c)
  list(FILTER helpers EXCLUDE REGEX "/(test|fuzz)_[^/]*$")
  set(libraries ${ARGN} external::cmocka)
  if(helpers)
    add_library(helpers_${prefix} STATIC ${helpers})
    target_link_libraries(helpers_${prefix} PUBLIC ${libraries})
    set(libraries helpers_${prefix})
  endif()
  foreach(source ${programs})
    get_filename_component(name "${source}" NAME_WE)
    add_executable(${prefix}_${name} "${source}")
    target_link_libraries(${prefix}_${name} PRIVATE ${libraries})
    add_dependencies(unit_tests ${prefix}_${name})
    add_test(NAME ${folder}/${name} COMMAND ${prefix}_${name} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
    set_tests_properties(${folder}/${name} PROPERTIES LABELS unit TIMEOUT 300)
  endforeach()
  file(GLOB modules CONFIGURE_DEPENDS test_*.py)
  foreach(source ${modules})
    get_filename_component(name "${source}" NAME)
    add_test(NAME ${folder}/${name} COMMAND Python3::Interpreter -B "${source}" -v)
    set_tests_properties(${folder}/${name} PROPERTIES LABELS system TIMEOUT 600 SKIP_RETURN_CODE 77
      ENVIRONMENT "SELFSTAB=${PROJECT_BINARY_DIR}/selfstab;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
  endforeach()
endfunction()
