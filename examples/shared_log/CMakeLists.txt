cmake_minimum_required(VERSION 3.13)
project(shared_log LANGUAGES C)

if(NOT EXISTS "${PROJECT_SOURCE_DIR}/ring/CMakeLists.txt")
  message(FATAL_ERROR "First generate the ring: selfstab gen ring.stab -o ring")
endif()
add_subdirectory(ring EXCLUDE_FROM_ALL)

add_executable(shared_log shared_log.c)
target_link_libraries(shared_log PRIVATE selfstab::protocol)
