selfstab_library(solve selfstab_check external::z3 external::cadical Threads::Threads)
