selfstab_library(base m)
