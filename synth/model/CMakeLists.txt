selfstab_library(model selfstab_base external::jansson)
