// cmocka, with the headers that it expects before it.
#ifndef SELFSTAB_TESTS_UNIT_H
#define SELFSTAB_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

// A failed assertion does not return, which the static analyzer cannot see in cmocka's own macros.
#ifdef __clang_analyzer__
#include <stdlib.h>
#undef assert_true
#undef assert_non_null
#define assert_true(condition) ((condition) ? (void)0 : abort())
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#endif

#endif
