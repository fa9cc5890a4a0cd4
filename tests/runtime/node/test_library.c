// The library of selfstab.h, on real sockets.
#include "runtime/node/site.h"
#include "runtime/node/station.h"
#include "tests/runtime/node/rig.h"

#include <stdio.h>

static const int32_t zeros[OWN_COUNT] = {0};

static void start_all(Rig *rig, SelfstabOptions options) {
    for (size_t p = 0; p < RIG_SIZE; p++)
        rig_start(rig, p, options);
}

static size_t left_of(size_t process) {
    return (process + RIG_SIZE - 1) % RIG_SIZE;
}

static size_t count_tokens(const Rig *rig) {
    size_t tokens = 0;
    for (size_t p = 0; p < RIG_SIZE; p++)
        tokens += (rig_value(rig, p, "x") == rig_value(rig, left_of(p), "x")) == (p == 0);
    return tokens;
}

static void check_section(SelfstabNode *node, void *context) {
    Rig *rig = context;
    size_t process = selfstab_node_process(node);
    const char *left = rig->samples[process].variables[OWN_COUNT].name;
    assert_int_equal(rig_value(rig, process, left), rig_value(rig, left_of(process), "x"));
    bool has_token = false;
    assert_true(selfstab_node_predicate(node, "token", &has_token) && has_token);
    assert_true(selfstab_node_is_enabled(node));
    rig->sections++;
    rig->shared_sections += count_tokens(rig) > 1;
}

static void the_critical_section_sees_the_true_state(void **state) {
    Rig *rig = *state;
    for (size_t p = 0; p < RIG_SIZE; p++)
        rig_start(rig, p,
                  (SelfstabOptions){.on_critical_section = check_section,
                                    .state = (int32_t[]){(int32_t)(3 * p), 0}});
    rig_await_moves(rig, 200);
    assert_true(rig->sections >= 200ULL * RIG_SIZE);
    assert_in_range(rig->shared_sections, 1, 13); // λ of Dijkstra's ring of 4
}

static void restart_each_in_turn(Rig *rig) {
    for (size_t p = RIG_SIZE; p-- > 0;) {
        rig_start(rig, p, (SelfstabOptions){0});
        for (uint64_t deadline = 0, turn = 0; turn < 10; turn++)
            rig_turn(rig, &deadline);
    }
    for (size_t p = 0; p < RIG_SIZE; p++) {
        rig_await_moves(rig, 20);
        rig_stop(rig, p);
        rig_start(rig, p, (SelfstabOptions){0});
    }
    rig_await_moves(rig, 20);
}

static void nodes_start_in_any_order_and_restart(void **state) {
    restart_each_in_turn(*state);
    assert_int_equal(count_tokens(*state), 1);
}

static void rounds_resume_after_restarts(void **state) {
    Rig *rig = *state;
    for (size_t p = 0; p < RIG_SIZE; p++)
        rig->samples[p].program.timing = SELFSTAB_SYNCHRONOUS;
    restart_each_in_turn(rig);
}

static void offer_three(const int32_t *view, SelfstabMoves *moves) {
    for (int32_t step = 0; step <= 3; step++) // the first is no move
        selfstab_offer(moves, &(int32_t){(view[PLACE_X] + step) % VALUE_COUNT});
    selfstab_offer(moves, &(int32_t){(view[PLACE_X] + 1) % VALUE_COUNT}); // and this one is no new one
}

static void each_move_is_as_likely(void **state) {
    Rig *rig = *state;
    SelfstabProgram *program = &rig->samples[0].program;
    program->peer_count = 0;
    program->moves = offer_three;
    Site *site = site_new(program, 1);
    assert_int_equal(site_find_moves(site), 3);
    site_free(site);

    rig_start(rig, 0, (SelfstabOptions){0});
    size_t sums[VALUE_COUNT] = {0};
    for (int i = 0; i < 9000; i++) {
        int32_t before = rig_value(rig, 0, "x");
        uint64_t moves = rig_count(rig, 0, SELFSTAB_MOVES);
        selfstab_node_poll(rig->nodes[0], -1);
        assert_int_equal(rig_count(rig, 0, SELFSTAB_MOVES), moves + 2);
        sums[(rig_value(rig, 0, "x") - before + VALUE_COUNT) % VALUE_COUNT]++;
    }
    for (size_t sum = 2; sum <= 6; sum++) {
        size_t expected = 1000 * (sum <= 4 ? sum - 1 : 7 - sum);
        assert_in_range(sums[sum], expected - 350, expected + 350); // over seven standard deviations
    }
}

static void count_change(SelfstabNode *node, void *context) {
    (void)node;
    ((Rig *)context)->changes++;
}

static void gate_the_token(Rig *rig) {
    start_all(rig, (SelfstabOptions){.state = zeros, .on_change = count_change});
    rig_await_moves(rig, 3);
    assert_true(selfstab_node_set_input(rig->nodes[2], "gate", 1));
    assert_int_equal(rig_value(rig, 2, "gate"), 0); // not before it has the grants
    bool has_token = false;
    RIG_AWAIT(rig, rig_value(rig, 2, "gate[2]") && rig_value(rig, 2, "x") != rig_value(rig, 1, "x") &&
                       selfstab_node_predicate(rig->nodes[2], "token[2]", &has_token) && has_token);
    assert_false(selfstab_node_is_enabled(rig->nodes[2]));

    size_t changes = rig->changes;
    assert_true(selfstab_node_set_input(rig->nodes[2], "gate", 0));
    rig_await_moves(rig, 3);
    assert_true(rig->changes >= changes + 3ULL * RIG_SIZE);
}

static void an_input_is_set_under_the_lock(void **state) {
    gate_the_token(*state);
}

static void an_input_is_set_in_a_round(void **state) {
    Rig *rig = *state;
    for (size_t p = 0; p < RIG_SIZE; p++)
        rig->samples[p].program.timing = SELFSTAB_SYNCHRONOUS;
    gate_the_token(rig);
}

static void an_input_waits_for_a_peer_that_is_down(void **state) {
    Rig *rig = *state;
    rig_start(rig, 1, (SelfstabOptions){.state = zeros});
    rig_start(rig, 2, (SelfstabOptions){.state = zeros});
    assert_true(selfstab_node_set_input(rig->nodes[1], "gate", 1));
    RIG_AWAIT(rig, rig_count(rig, 2, SELFSTAB_MESSAGES) >= 5);
    assert_int_equal(rig_value(rig, 1, "gate"), 0);
    rig_start(rig, 0, (SelfstabOptions){.state = zeros});
    RIG_AWAIT(rig, rig_value(rig, 1, "gate"));
}

static void wrong_names_and_values_are_refused(void **state) {
    Rig *rig = *state;
    rig_start(rig, 1, (SelfstabOptions){.state = (int32_t[]){7, 0}});
    SelfstabNode *node = rig->nodes[1];
    assert_int_equal(rig_value(rig, 1, "x[1]"), 7);
    const char *names[] = {"", "y", "x[", "x[2]", "gate[0]", "gat", "token"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        assert_false(selfstab_node_get(node, names[i], &(int32_t){0}));
    assert_false(selfstab_node_predicate(node, "x", &(bool){false}));
    assert_false(selfstab_node_set_input(node, "x", 1));
    assert_false(selfstab_node_set_input(node, "gate", 2));
}

static void a_pace_slows_each_move(void **state) {
    uint64_t start = station_now();
    start_all(*state, (SelfstabOptions){.state = zeros, .pace = 0.02});
    rig_await_moves(*state, 3);
    // Before it has heard its peers, a node may take itself for enabled, and so wait early.
    assert_true(station_now() - start >= 20 * MILLISECOND * 2 * RIG_SIZE);
}

static void weak_protocols_run_under_every_timing(void **state) {
    Rig *rig = *state;
    for (SelfstabTiming timing = SELFSTAB_ASYNCHRONOUS; timing <= SELFSTAB_DISTRIBUTED; timing++) {
        for (size_t p = 0; p < RIG_SIZE; p++) {
            rig_stop(rig, p);
            rig->samples[p].program.is_weak = true;
            rig->samples[p].program.timing = timing;
        }
        start_all(rig, (SelfstabOptions){.state = zeros});
        rig_await_moves(rig, 10);
        assert_int_equal(count_tokens(rig), 1);
    }
}

static void assert_cannot_start(const Rig *rig, SelfstabOptions options, const char *reason) {
    char key[RIG_PATH_SIZE];
    snprintf(key, sizeof key, "%s/node-0.key", rig->folder);
    options.key = key;
    options.configuration = options.configuration ? options.configuration : rig->configuration;
    SelfstabError error;
    assert_null(selfstab_node_new(&rig->samples[0].program, &options, &error));
    assert_non_null(strstr(error.message, reason));
}

static void a_failure_to_start_says_why(void **state) {
    Rig *rig = *state;
    assert_cannot_start(rig, (SelfstabOptions){.configuration = "/no/such.conf"},
                        "cannot read /no/such.conf");
    assert_cannot_start(rig, (SelfstabOptions){.state = (int32_t[]){16, 0}},
                        "16 is not in the domain of x[0]");
    assert_cannot_start(rig, (SelfstabOptions){.pace = -1}, "pace");
    rig_start(rig, 0, (SelfstabOptions){0});
    assert_cannot_start(rig, (SelfstabOptions){0}, "cannot listen at tcp://127.0.0.1:");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(the_critical_section_sees_the_true_state),
        rig_test(nodes_start_in_any_order_and_restart),
        rig_test(rounds_resume_after_restarts),
        rig_test(each_move_is_as_likely),
        rig_test(an_input_is_set_under_the_lock),
        rig_test(an_input_is_set_in_a_round),
        rig_test(an_input_waits_for_a_peer_that_is_down),
        rig_test(wrong_names_and_values_are_refused),
        rig_test(a_pace_slows_each_move),
        rig_test(weak_protocols_run_under_every_timing),
        rig_test(a_failure_to_start_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
