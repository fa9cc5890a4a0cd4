// Host files, and the placement of nodes.
#include "runtime/launch/hosts.h"
#include "synth/base/text.h"
#include "tests/support/unit.h"

#include <string.h>

static const char *or_dash(const char *text) {
    return text ? text : "-";
}

// `expected` has "user name port address slots;" for each host.
static void assert_reads_bytes(const char *bytes, size_t length, const char *expected) {
    Hosts hosts = {0};
    Error error = {0};
    hosts_parse(&hosts, "hosts", bytes, length, &error);
    assert_string_equal(error.message, "");
    Text found = {0};
    for (size_t i = 0; i < hosts.list.count; i++) {
        const Host *host = &hosts.list.items[i];
        text_format(&found, "%s %s %s %s %zu;", or_dash(host->user), host->name, or_dash(host->port),
                    or_dash(host->address), host->slots);
    }
    assert_string_equal(text_string(&found), expected);
    text_release(&found);
    hosts_release(&hosts);
}

static void assert_reads(const char *text, const char *expected) {
    assert_reads_bytes(text, strlen(text), expected);
}

static void reads_every_form(void **state) {
    (void)state;
    assert_reads("alpha", "- alpha - - 1;");
    assert_reads("# rack 1\n\nann@alpha:2222 slots=4 # big\n beta#small\n",
                 "ann alpha 2222 - 4;- beta - - 1;");
    assert_reads("ann@corp@alpha", "ann@corp alpha - - 1;");
    assert_reads("fd00::1\n[fd00::2]\nann@[fd00::3]:22",
                 "- fd00::1 - - 1;- fd00::2 - - 1;ann fd00::3 22 - 1;");
    assert_reads("alpha SLOTS = 2 max_slots=8 address=10.0.0.1", "- alpha - 10.0.0.1 2;");
    assert_reads("alpha\nbeta\nalpha\nalpha slots=2", "- alpha - - 4;- beta - - 1;");
}

static void reads_files_as_people_save_them(void **state) {
    (void)state;
    const char *expected = "- a - - 2;- b - - 1;";
    assert_reads("\xef\xbb\xbf"
                 "a slots=2\r\nb\r\n",
                 expected);
    assert_reads("a\tslots=2 # caf\xe9\rb", expected);
    assert_reads("a\xc2\xa0slots=2\xc2\xa0\nb\xe2\x80\x8b\n", expected);
    const char wide[] = "\xff\xfe"
                        "a\0\r\0\n\0a\0\r\0\n\0b\0";
    assert_reads_bytes(wide, sizeof wide - 1, expected);
}

static void refuses_with_the_place_and_the_cause(void **state) {
    (void)state;
    const char *const cases[][3] = {
        {"", "", "lists no host"},
        {"# none\nalpha slots=0", "", "lists no host with a slot"},
        {"alpha\nbeta:ssh", "hosts:2:6", "a port is a number"},
        {"alpha:65536", "hosts:1:7", "a port is a number"},
        {"alpha slots=-1", "hosts:1:13", "slots takes a whole number"},
        {"alpha slots=99999999999999999999999", "hosts:1:13", "slots takes a whole number"},
        {"alpha slot=2", "hosts:1:7", "did you mean 'slots'"},
        {"alpha beta", "hosts:1:7", "one host on each line"},
        {"alpha,beta", "hosts:1:6", "is no host name"},
        {"node[1-4]", "hosts:1:5", "is no host name"},
        {"-v", "hosts:1:1", "is no host name"},
        {"ann@", "hosts:1:5", "the host name is missing"},
        {"@alpha", "hosts:1:1", "the user name is missing"},
        {"alpha address=", "hosts:1:15", "the address is missing"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Hosts hosts = {0};
        Error error = {0};
        assert_false(hosts_parse(&hosts, "hosts", cases[i][0], strlen(cases[i][0]), &error));
        assert_int_equal(error.kind, ERROR_INPUT);
        assert_string_equal(error.place, cases[i][1]);
        if (!strstr(error.message, cases[i][2]))
            fail_msg("%s: %s", cases[i][0], error.message);
        hosts_release(&hosts);
    }
}

// `expected` has the one-letter host of each node.
static void assert_places(const char *text, const char *expected, size_t host_count) {
    Hosts hosts = {0};
    assert_true(hosts_parse(&hosts, "hosts", text, strlen(text), &(Error){0}));
    hosts_place(&hosts, strlen(expected));
    assert_int_equal(hosts.list.count, host_count);
    for (size_t node = 0; expected[node]; node++)
        assert_int_equal(hosts.list.items[hosts_find_node(&hosts, node)].name[0], expected[node]);
    hosts_release(&hosts);
}

static void places_consecutive_nodes_together(void **state) {
    (void)state;
    assert_places("a\nb\nc", "ab", 2);
    assert_places("a\nb\nc", "aabbcc", 3);
    assert_places("a\nb\nc", "aabc", 3);
    assert_places("a slots=3\nb slots=3\nc", "aaab", 2);
    assert_places("a slots=3\nb slots=0\nc", "aaaaaacc", 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_form),
        cmocka_unit_test(reads_files_as_people_save_them),
        cmocka_unit_test(refuses_with_the_place_and_the_cause),
        cmocka_unit_test(places_consecutive_nodes_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
