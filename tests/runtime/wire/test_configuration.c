// Configuration files and key files, sound and not. Nothing here opens a socket.
#include "runtime/wire/configuration.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define KEY_A "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa#"
#define KEY_B "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
#define KEY_C "cccccccccccccccccccccccccccccccccccccccc"
#define LOCAL_1 "node 1 address=localhost:2\n"

static int make_file(void **state) {
    *state = strdup("/tmp/selfstab-test-XXXXXX");
    return *state ? close(mkstemp(*state)) : -1;
}

static int remove_file(void **state) {
    unlink(*state);
    free(*state);
    return 0;
}

static void fill(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void assert_says(const Failure *failure, const char *text) {
    if (!strstr(failure->message, text))
        fail_msg("'%s' lacks '%s'", failure->message, text);
}

static void a_configuration_is_read(void **state) {
    fill(*state, "\xef\xbb\xbfversion 1\r\n\n# a comment\ndaemon key=" KEY_C "\n"
                 "node 1 key=" KEY_B " address=[2001:db8::1]:65535 listen=* # another\r\n"
                 "\tnode 0 address=alpha.example:7400 faults=localhost:7401 key=" KEY_A);
    Configuration configuration;
    assert_true(configuration_read(&configuration, *state, 2, &(Failure){0}));
    const NodeEntry *nodes = configuration.nodes;
    assert_string_equal(configuration.daemon_key.text, KEY_C);
    assert_string_equal(nodes[0].key.text, KEY_A);
    assert_string_equal(nodes[0].address.host, "alpha.example");
    assert_string_equal(nodes[1].address.host, "[2001:db8::1]");
    assert_string_equal(nodes[1].listen, "*");
    assert_true(nodes[0].faults.port == 7401 && nodes[1].faults.port == 0 && nodes[1].address.port == 65535);
    configuration_release(&configuration);
}

static void a_mistake_is_named(void **state) {
    static const char *const cases[][2] = {
        {"", "node 0 is missing"},
        {"version 2", ":1: this release reads only version 1"},
        {"\nnodes 0", ":2: a line starts with"},
        {"node 2 address=localhost:1", "from 0 to 1"},
        {LOCAL_1 LOCAL_1, ":2: node 1 is listed twice"},
        {"node 0", "needs address="},
        {"node 0 address=localhost", "is not an address"},
        {"node 0 address=localhost:65536", "is not an address"},
        {"node 0 address=::1:7400", "is not an address"},
        {"node 0 address=localhost:1 port=3", "'port=3' is none of"},
        {"node 0 address=localhost:1 key=short", "40 characters"},
        {LOCAL_1 "node 0 address=localhost:1 key=" KEY_A, "node 1 has no key"},
        {LOCAL_1 "node 0 address=192.0.2.1:1", "node 0 is not on loopback"},
        {LOCAL_1 "node 0 address=127.0.0.1.example:1", "node 0 is not on loopback"},
        {LOCAL_1 "node 0 address=localhost:1 listen=*", "node 0 is not on loopback"},
        {LOCAL_1 "node 0 address=localhost:1 faults=0.0.0.0:3", "node 0 is not on loopback"},
        {"node 0 address=a:1 key=" KEY_A "\nnode 1 address=b:1 key=" KEY_A, "is listed twice; each node"},
        {"node 0 address=a:1 key=" KEY_A "\nnode 1 address=b:1 key=" KEY_B "\ndaemon key=" KEY_B,
         "is listed twice; each node"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        fill(*state, cases[i][0]);
        Configuration configuration;
        Failure failure;
        assert_false(configuration_read(&configuration, *state, 2, &failure));
        assert_says(&failure, cases[i][1]);
        configuration_release(&configuration);
    }
}

static void a_secret_key_must_be_private_and_the_right_one(void **state) {
    KeyPair made, read;
    Failure failure;
    assert_true(key_pair_generate(&made, &failure));
    assert_false(key_pair_read(&read, *state, NULL, &failure));
    assert_says(&failure, "holds no key");

    char text[64];
    snprintf(text, sizeof text, "# secret\n%s\r\n", made.secret_key.text);
    fill(*state, text);
    assert_true(key_pair_read(&read, *state, &made.public_key, &failure));
    assert_false(key_pair_read(&read, *state, &(Key){KEY_A}, &failure));
    assert_says(&failure, "does not match");

    const mode_t modes[] = {0640, 0440, 0604, 0620, 0602};
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        assert_int_equal(chmod(*state, modes[i]), 0);
        assert_false(key_pair_read(&read, *state, NULL, &failure));
        assert_says(&failure, "chmod 600");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_configuration_is_read, make_file, remove_file),
        cmocka_unit_test_setup_teardown(a_mistake_is_named, make_file, remove_file),
        cmocka_unit_test_setup_teardown(a_secret_key_must_be_private_and_the_right_one, make_file,
                                        remove_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
