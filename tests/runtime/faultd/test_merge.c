// Reports that arrive late, out of order or never, as a real run gives them only by chance.
#include "tests/runtime/faultd/court.h"

#include "runtime/faultd/merge.h"

enum { COUNT = 3 };

// Plays the nodes of RING. Each has a stamp and a round, and has heard the others' stamps of the moment.
typedef struct {
    Court court;
    Inbox *inbox;
    Merge merge;
    Stamp stamps[COUNT];
    uint64_t rounds[COUNT];
    Text order; // a letter and the process for each move, stray and fault, and a bar for each step
} Bench;

typedef struct {
    size_t process;
    Report report;
    int32_t view[2], own;
    Stamp heard[COUNT - 1];
} Note;

static void take_event(void *context, const Event *event) {
    Bench *self = context;
    if (event->kind == EVENT_STEP)
        text_add(&self->order, "|");
    else if (event->kind != EVENT_CUT && event->kind != EVENT_STATUS)
        text_format(&self->order, "%c%zu",
                    event->kind == EVENT_MOVE    ? 'm'
                    : event->kind == EVENT_STRAY ? 's'
                                                 : 'f',
                    event->process);
    referee_take(&self->court.referee, event);
}

static Note act(Bench *self, size_t p, ReportKind kind, int32_t own, int32_t left, int32_t set) {
    self->stamps[p].count += kind != REPORT_STATUS;
    self->stamps[p].epoch += kind != REPORT_STATUS && kind != REPORT_MOVE;
    self->rounds[p] += kind == REPORT_MOVE;
    Note note = {p,
                 {.kind = kind,
                  .stamp = self->stamps[p],
                  .round = self->rounds[p],
                  .is_enabled = (own == left) == (p == 0)},
                 {own, left},
                 set,
                 {self->stamps[p == 0], self->stamps[p == 2 ? 1 : 2]}};
    return note;
}

static void deliver(Bench *self, Note note, double time) {
    note.report.view = note.view;
    note.report.own = &note.own;
    note.report.heard = note.heard;
    inbox_add(self->inbox, note.process, &note.report, time);
}

static void expect(Bench *self, const char *order) {
    merge_advance(&self->merge);
    assert_string_equal(text_string(&self->order), order);
    text_clear(&self->order);
}

// From x = 0 1 0, where all are enabled.
static void bench_open(Bench *self, const char *text, uint64_t round) {
    *self = (Bench){0};
    court_open(&self->court, text, NULL, (Digit[]){0, 1, 0});
    self->inbox = inbox_new(&self->court.roster);
    merge_init(&self->merge, &self->court.roster, self->inbox, &self->court.referee, take_event, self);
    for (size_t p = 0; p < COUNT; p++) {
        self->stamps[p].life = 10 + p;
        self->rounds[p] = round;
        deliver(self, act(self, p, REPORT_STATUS, 0, 0, 0), 0);
    }
    merge_start_held(&self->merge);
}

static void bench_close(Bench *self, Outcome outcome, const char *reason) {
    text_release(&self->order);
    merge_release(&self->merge);
    inbox_free(self->inbox);
    court_close(&self->court, outcome, reason);
}

static void grants_order_moves_whatever_the_clocks_say(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING, 0);
    Note first = act(&bench, 2, REPORT_MOVE, 0, 1, 1), second = act(&bench, 1, REPORT_MOVE, 1, 0, 0);
    deliver(&bench, second, 1);
    expect(&bench, "");
    deliver(&bench, first, 9);
    expect(&bench, "m2|m1|");
    bench_close(&bench, OUTCOME_RECOVERED, "");
}

static void neighbours_that_move_at_once_are_caught(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING, 0);
    Note first = act(&bench, 1, REPORT_MOVE, 1, 0, 0), second = act(&bench, 2, REPORT_MOVE, 0, 1, 1);
    second.heard[1].count--;
    deliver(&bench, first, 1);
    deliver(&bench, second, 2);
    merge_advance(&bench.merge);
    bench_close(&bench, OUTCOME_VIOLATED, "not the values at that step");
}

static void a_grant_that_outlives_a_fault_makes_a_stray(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING, 0);
    deliver(&bench, act(&bench, 2, REPORT_MOVE, 0, 1, 1), 2);
    deliver(&bench, act(&bench, 1, REPORT_FAULT, 1, 0, 0), 1);
    expect(&bench, "f1s2");
    assert_false(bench.merge.is_settled);
    deliver(&bench, act(&bench, 0, REPORT_STATUS, 0, 1, 0), 3);
    deliver(&bench, act(&bench, 2, REPORT_STATUS, 1, 0, 1), 4);
    expect(&bench, "");
    assert_true(bench.merge.is_settled && bench.merge.settled_at == 4);
    bench_close(&bench, OUTCOME_RECOVERED, "");
}

static void moves_that_died_with_their_node_hold_up_nobody(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING, 0);
    act(&bench, 0, REPORT_MOVE, 0, 0, 1);
    act(&bench, 0, REPORT_MOVE, 1, 1, 2);
    deliver(&bench, act(&bench, 1, REPORT_MOVE, 1, 2, 2), 1);
    expect(&bench, "");
    bench.stamps[0] = (Stamp){.life = 99};
    deliver(&bench, act(&bench, 0, REPORT_STATUS, 1, 0, 1), 2);
    expect(&bench, "s1f0");
    bench_close(&bench, OUTCOME_OPEN, "");
}

static void an_input_has_its_place_like_a_move_and_counts_as_a_fault(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING, 0);
    Note move = act(&bench, 1, REPORT_MOVE, 1, 0, 0);
    deliver(&bench, act(&bench, 0, REPORT_INPUT, 0, 0, 2), 1);
    expect(&bench, "");
    deliver(&bench, move, 2);
    expect(&bench, "m1|f0");
    bench_close(&bench, OUTCOME_OPEN, "");
}

static void a_round_waits_for_all_who_are_enabled(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING "timing synchronous", UINT64_MAX);
    deliver(&bench, act(&bench, 2, REPORT_MOVE, 0, 1, 1), 1);
    deliver(&bench, act(&bench, 1, REPORT_MOVE, 1, 0, 0), 2);
    deliver(&bench, act(&bench, 1, REPORT_MOVE, 0, 1, 1), 3);
    expect(&bench, "");
    deliver(&bench, act(&bench, 0, REPORT_MOVE, 0, 0, 1), 4);
    expect(&bench, "m0m1m2|");
    bench_close(&bench, OUTCOME_OPEN, "");
}

static void one_who_passes_a_round_by_is_caught(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING "timing synchronous", 0);
    deliver(&bench, act(&bench, 2, REPORT_MOVE, 0, 1, 1), 1);
    deliver(&bench, act(&bench, 1, REPORT_MOVE, 1, 0, 0), 1);
    bench.rounds[0]++;
    deliver(&bench, act(&bench, 0, REPORT_STATUS, 0, 1, 0), 2);
    expect(&bench, "m1m2|");
    bench_close(&bench, OUTCOME_VIOLATED, "process 0 was enabled, and sat out");
}

static void rounds_start_again_from_where_all_have_heard_of_a_fault(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING "timing synchronous", UINT64_MAX);
    deliver(&bench, act(&bench, 2, REPORT_MOVE, 0, 1, 1), 2);
    deliver(&bench, act(&bench, 1, REPORT_FAULT, 1, 0, 2), 1);
    deliver(&bench, act(&bench, 2, REPORT_STATUS, 1, 2, 1), 3);
    deliver(&bench, act(&bench, 0, REPORT_STATUS, 0, 0, 0), 4);
    deliver(&bench, act(&bench, 0, REPORT_MOVE, 0, 0, 1), 5);
    expect(&bench, "");
    deliver(&bench, act(&bench, 1, REPORT_MOVE, 2, 0, 0), 6);
    expect(&bench, "f1s2s0s1");
    assert_memory_equal(bench.court.referee.start, ((Digit[]){1, 0, 1}), 3 * sizeof(Digit));
    deliver(&bench, act(&bench, 0, REPORT_MOVE, 1, 1, 2), 7);
    deliver(&bench, act(&bench, 1, REPORT_MOVE, 0, 1, 1), 7);
    deliver(&bench, act(&bench, 2, REPORT_MOVE, 1, 0, 0), 7);
    expect(&bench, "m0m1m2|");
    assert_int_equal(bench.court.referee.steps, 1);
    bench_close(&bench, OUTCOME_OPEN, "");
}

static void no_round_is_judged_ahead_of_a_move_that_a_fault_caused(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench, RING "timing synchronous", 0);
    referee_begin(&bench.court.referee, (Digit[]){0, 0, 1});
    Stamp before = bench.stamps[0];
    Note fault = act(&bench, 0, REPORT_FAULT, 0, 1, 2), effect = act(&bench, 1, REPORT_MOVE, 0, 2, 2);
    Note unaware = act(&bench, 2, REPORT_MOVE, 1, 2, 2);
    unaware.heard[0] = before;
    deliver(&bench, unaware, 3);
    expect(&bench, "");
    deliver(&bench, effect, 2);
    expect(&bench, "");
    deliver(&bench, fault, 1);
    expect(&bench, "");
    assert_false(bench.merge.is_settled);
    bench_close(&bench, OUTCOME_OPEN, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grants_order_moves_whatever_the_clocks_say),
        cmocka_unit_test(neighbours_that_move_at_once_are_caught),
        cmocka_unit_test(a_grant_that_outlives_a_fault_makes_a_stray),
        cmocka_unit_test(moves_that_died_with_their_node_hold_up_nobody),
        cmocka_unit_test(an_input_has_its_place_like_a_move_and_counts_as_a_fault),
        cmocka_unit_test(a_round_waits_for_all_who_are_enabled),
        cmocka_unit_test(one_who_passes_a_round_by_is_caught),
        cmocka_unit_test(no_round_is_judged_ahead_of_a_move_that_a_fault_caused),
        cmocka_unit_test(rounds_start_again_from_where_all_have_heard_of_a_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
