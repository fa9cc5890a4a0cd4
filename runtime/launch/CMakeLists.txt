file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(selfstab_launch STATIC ${sources})
target_link_libraries(selfstab_launch PUBLIC selfstab_base Threads::Threads)

file(GLOB keeper_sources CONFIGURE_DEPENDS keeper/*.c)
add_executable(keeper ${keeper_sources})
