selfstab_tests()
