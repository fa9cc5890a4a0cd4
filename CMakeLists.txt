cmake_minimum_required(VERSION 3.18)
project(selfstab VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Synthesizes, checks, runs and measures self-stabilizing protocols")

option(SELFSTAB_TESTS "Build the tests" ON)
option(SELFSTAB_WERROR "Treat warnings as errors" OFF)
option(SELFSTAB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# Assertions guard the answers, so every build type keeps them.
foreach(type RELEASE RELWITHDEBINFO MINSIZEREL)
  string(REPLACE "-DNDEBUG" "" CMAKE_C_FLAGS_${type} "${CMAKE_C_FLAGS_${type}}")
endforeach()
string(REPLACE "-O3" "-O2" CMAKE_C_FLAGS_RELEASE "${CMAKE_C_FLAGS_RELEASE}")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE SELFSTAB_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla)
include_directories("${PROJECT_SOURCE_DIR}")
if(SELFSTAB_WERROR)
  add_compile_options(-Werror)
endif()
if(SELFSTAB_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

foreach(folder synth/base synth/model synth/lang synth/check synth/solve synth/simplify codegen
               runtime/wire runtime/node runtime/faultd runtime/launch cli)
  add_subdirectory(${folder})
endforeach()

if(SELFSTAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/Packaging.cmake)
