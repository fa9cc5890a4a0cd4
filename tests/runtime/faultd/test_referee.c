// Runs that sound nodes never make.
#include "tests/runtime/faultd/court.h"

static const Digit three_tokens[] = {0, 1, 0};

static void take(Court *court, EventKind kind, size_t process, int32_t own, int32_t left, int32_t set) {
    referee_take(&court->referee,
                 &(Event){.kind = kind, .process = process, .read = (int32_t[]){own, left}, .values = &set});
}

static void end_step(Court *court) {
    referee_take(&court->referee, &(Event){.kind = EVENT_STEP});
}

static int64_t one_step(const void *context, const Digit *state) {
    (void)context;
    (void)state;
    return 1;
}

static void a_bound_may_be_reached_and_not_passed(void **unused) {
    (void)unused;
    RecoveryBound bound = {.of_state = one_step, .greatest = 1};
    Court court;
    court_open(&court, RING, &bound, three_tokens);
    take(&court, EVENT_MOVE, 1, 1, 0, 0);
    end_step(&court);
    assert_int_equal(court.referee.recovery, 1);
    court_close(&court, OUTCOME_RECOVERED, "");

    court_open(&court, RING, &bound, (Digit[]){0, 2, 0});
    take(&court, EVENT_MOVE, 0, 0, 0, 1);
    end_step(&court);
    court_close(&court, OUTCOME_VIOLATED, "passed λ");
}

static void a_stale_read_is_illegal_unless_it_is_a_stray(void **unused) {
    (void)unused;
    Court court;
    court_open(&court, RING, NULL, three_tokens);
    take(&court, EVENT_MOVE, 1, 1, 2, 2);
    court_close(&court, OUTCOME_VIOLATED,
                "process 1 read x[1] = 1, x[0] = 2 and set x[1] = 2, but those were not");

    court_open(&court, RING, NULL, three_tokens);
    take(&court, EVENT_STRAY, 1, 1, 2, 2);
    assert_memory_equal(court.referee.start, ((Digit[]){0, 2, 0}), sizeof three_tokens);
    court_close(&court, OUTCOME_OPEN, "");
}

static void even_a_stray_keeps_to_the_table(void **unused) {
    (void)unused;
    Court court;
    court_open(&court, RING, NULL, three_tokens);
    take(&court, EVENT_STRAY, 1, 1, 2, 0);
    court_close(&court, OUTCOME_VIOLATED, "which the protocol does not allow");
}

static void a_fault_starts_the_count_again_and_undoes_no_ruling(void **unused) {
    (void)unused;
    Court court;
    court_open(&court, RING, NULL, three_tokens);
    take(&court, EVENT_MOVE, 1, 1, 0, 0);
    end_step(&court);
    take(&court, EVENT_FAULT, 1, 0, 0, 2);
    assert_int_equal(court.referee.outcome, OUTCOME_OPEN);
    take(&court, EVENT_MOVE, 1, 2, 0, 0);
    end_step(&court);
    assert_int_equal(court.referee.recovery, 1);
    take(&court, EVENT_FAULT, 1, 0, 0, 3);
    take(&court, EVENT_FAULT, 1, 0, 0, 0);
    court_close(&court, OUTCOME_VIOLATED, "outside its domain");
}

static void the_timing_says_who_moves_in_a_step(void **unused) {
    (void)unused;
    const char *texts[] = {RING, RING "timing synchronous", RING "timing distributed"};
    const char *reasons[] = {"2 processes moved in one asynchronous step",
                             "process 0 was enabled, and sat out", ""};
    for (size_t i = 0; i < LENGTH(texts); i++) {
        Court court;
        court_open(&court, texts[i], NULL, three_tokens);
        take(&court, EVENT_MOVE, 1, 1, 0, 0);
        take(&court, EVENT_MOVE, 2, 0, 1, 1);
        end_step(&court);
        court_close(&court, *reasons[i] ? OUTCOME_VIOLATED : OUTCOME_RECOVERED, reasons[i]);
    }
}

static void nobody_moves_twice_in_a_step(void **unused) {
    (void)unused;
    Court court;
    court_open(&court, RING "timing distributed", NULL, three_tokens);
    take(&court, EVENT_MOVE, 1, 1, 0, 0);
    take(&court, EVENT_MOVE, 1, 1, 0, 0);
    court_close(&court, OUTCOME_VIOLATED, "had already moved");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bound_may_be_reached_and_not_passed),
        cmocka_unit_test(a_stale_read_is_illegal_unless_it_is_a_stray),
        cmocka_unit_test(even_a_stray_keeps_to_the_table),
        cmocka_unit_test(a_fault_starts_the_count_again_and_undoes_no_ruling),
        cmocka_unit_test(the_timing_says_who_moves_in_a_step),
        cmocka_unit_test(nobody_moves_twice_in_a_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
