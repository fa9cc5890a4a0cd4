selfstab_library(node selfstab_wire)
