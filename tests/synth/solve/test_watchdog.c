// Checks on real Z3, one of which never returns.
#include "tests/support/unit.h"

#include "synth/solve/watchdog.h"

#include <unistd.h>

typedef struct {
    atomic_int interrupted;
    Budget budget;
    Z3_context context;
    Z3_solver solver;
    Z3_ast fact;
    Watchdog *watchdog;
} Fixture;

static void open_fixture(Fixture *self) {
    Z3_config config = Z3_mk_config();
    self->context = Z3_mk_context(config);
    Z3_del_config(config);
    self->solver = Z3_mk_simple_solver(self->context);
    Z3_solver_inc_ref(self->context, self->solver);
    self->fact = Z3_mk_fresh_const(self->context, "fact", Z3_mk_bool_sort(self->context));
    self->budget.interrupted = &self->interrupted;
    self->watchdog = watchdog_new(self->context, &self->budget);
}

static void each_check_gives_its_own_answer(void **unused) {
    (void)unused;
    Fixture f = {0};
    open_fixture(&f);
    Z3_ast both[] = {f.fact, Z3_mk_not(f.context, f.fact)};
    for (size_t round = 0; round < 300; round++)
        assert_int_equal(watchdog_check(f.watchdog, f.solver, both, round % 3),
                         round % 3 == 2 ? Z3_L_FALSE : Z3_L_TRUE);
    assert_false(watchdog_has_left(f.watchdog));
    Z3_solver_dec_ref(f.context, f.solver);
    watchdog_free(f.watchdog);
}

static void on_push(void *fixture) {
    (void)fixture;
}

static void on_pop(void *fixture, unsigned scopes) {
    (void)fixture;
    (void)scopes;
}

static void interrupt_and_hang(void *fixture, Z3_solver_callback callback) {
    (void)callback;
    ((Fixture *)fixture)->interrupted = 1;
    for (;;)
        pause();
}

static void a_check_that_heeds_no_interrupt_is_left_behind(void **unused) {
    (void)unused;
    static Fixture f;
    open_fixture(&f);
    Z3_solver_propagate_init(f.context, f.solver, &f, on_push, on_pop, NULL);
    Z3_solver_propagate_final(f.context, f.solver, interrupt_and_hang);
    assert_int_equal(watchdog_check(f.watchdog, f.solver, &f.fact, 1), Z3_L_UNDEF);
    assert_true(watchdog_has_left(f.watchdog));
    assert_int_equal(watchdog_check(f.watchdog, f.solver, NULL, 0), Z3_L_UNDEF);
    watchdog_free(f.watchdog);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_check_gives_its_own_answer),
        cmocka_unit_test(a_check_that_heeds_no_interrupt_is_left_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
