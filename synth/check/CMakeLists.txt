selfstab_library(check selfstab_model external::buddy Threads::Threads)
