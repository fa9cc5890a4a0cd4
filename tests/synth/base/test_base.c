// Arenas, interners, texts, budgets and files.
#include "tests/support/unit.h"

#include "synth/base/budget.h"
#include "synth/base/file.h"
#include "synth/base/interner.h"
#include "synth/base/memory.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void arena_blocks_are_zeroed_aligned_and_apart(void **unused) {
    (void)unused;
    Arena arena = {0};
    unsigned char *blocks[200];
    for (size_t i = 0; i < LENGTH(blocks); i++) {
        size_t size = 1 + i * i * 7 % 20000;
        blocks[i] = arena_new(&arena, size, 1);
        assert_int_equal((uintptr_t)blocks[i] % _Alignof(max_align_t), 0);
        assert_int_equal(blocks[i][0] | blocks[i][size - 1], 0);
        memset(blocks[i], (int)i, size);
    }
    for (size_t i = 0; i < LENGTH(blocks); i++)
        assert_int_equal(blocks[i][i * i * 7 % 20000], i);
    arena_release(&arena);
}

static void interner_numbers_keys_in_order(void **unused) {
    (void)unused;
    Interner interner = {0};
    assert_int_equal(interner_find(&interner, "", 0), SIZE_MAX);
    for (int round = 0; round < 2; round++)
        for (size_t key = 0; key < 5000; key++) {
            bool added;
            assert_int_equal(interner_add(&interner, &key, sizeof key, &added), key);
            assert_int_equal(added, round == 0);
        }
    assert_int_equal(*(const size_t *)interner_key(&interner, 4321), 4321);
    assert_int_equal(interner_add(&interner, "", 0, NULL), 5000);
    assert_int_equal(interner_find(&interner, "\0", 1), SIZE_MAX);
    interner_release(&interner);
}

static void nearest_word_forgives_slips_only(void **unused) {
    (void)unused;
    const char *const words[] = {"synth", "verify", "stabilization", "run"};
    assert_string_equal(string_nearest("verfiy", words, LENGTH(words)), "verify");
    assert_string_equal(string_nearest("RUN", words, LENGTH(words)), "run");
    assert_string_equal(string_nearest("stabilisation", words, LENGTH(words)), "stabilization");
    assert_string_equal(string_nearest("synthesize", words, LENGTH(words)), "synth");
    assert_null(string_nearest("banana", words, LENGTH(words)));
}

static void budget_tells_its_limits_apart(void **unused) {
    (void)unused;
    Error error = {0};
    atomic_int interrupted = 0;
    Budget budget = {.interrupted = &interrupted, .memory = 1000};
    assert_true(budget_allows(&budget, &error));
    assert_false(budget_allows_memory(&budget, 1001, "this", &error));
    assert_int_equal(error.kind, ERROR_LIMIT);
    budget.deadline = clock_seconds();
    assert_false(budget_allows(&budget, &error));
    assert_int_equal(error.kind, ERROR_LIMIT);
    interrupted = 1;
    assert_false(budget_allows(&budget, &error));
    assert_int_equal(error.kind, ERROR_INTERRUPTED);
}

static void files_are_replaced_whole_and_read_within_a_limit(void **unused) {
    (void)unused;
    char folder[] = "/tmp/selfstab-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    char *path = string_format("%s/file", folder), *link = string_format("%s/link", folder);
    Error error = {0};
    Text text = {0};
    assert_true(file_write(path, "a longer one", 12, 0666, &error));
    assert_int_equal(symlink(path, link), 0);
    assert_true(file_write(link, "short", 5, 0600, &error));
    assert_true(file_read(path, 5, &text, &error));
    assert_string_equal(text_string(&text), "short");
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
    assert_false(file_read(path, 4, &text, &error));
    assert_false(file_read(folder, 4, &text, &error));
    assert_false(folder_make(path, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    unlink(link);
    unlink(path);
    assert_int_equal(rmdir(folder), 0); // no draft is left
    text_release(&text);
    free(path);
    free(link);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arena_blocks_are_zeroed_aligned_and_apart),
        cmocka_unit_test(interner_numbers_keys_in_order),
        cmocka_unit_test(nearest_word_forgives_slips_only),
        cmocka_unit_test(budget_tells_its_limits_apart),
        cmocka_unit_test(files_are_replaced_whole_and_read_within_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
