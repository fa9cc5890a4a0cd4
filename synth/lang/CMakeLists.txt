selfstab_library(lang selfstab_model external::cgraph)
