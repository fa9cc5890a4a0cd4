// The caller hands each check to the thread, and looks at the budget twenty times a second while it waits.
#include "synth/solve/watchdog.h"

#include "synth/base/memory.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { PERIOD_NANOSECONDS = 50000000, SECOND = 1000000000, MOST_INTERRUPTS = 6 };

struct Watchdog {
    Z3_context context;
    const Budget *budget;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t change;
    Z3_solver solver; // of the check under way, or NULL
    VECTOR(Z3_ast) assumptions;
    Z3_lbool answer;
    bool is_ending, has_left;
};

static void *run_checks(void *argument) {
    Watchdog *self = argument;
    pthread_mutex_lock(&self->mutex);
    while (!self->is_ending) {
        if (!self->solver) {
            pthread_cond_wait(&self->change, &self->mutex);
            continue;
        }
        pthread_mutex_unlock(&self->mutex);
        Z3_lbool answer = Z3_solver_check_assumptions(
            self->context, self->solver, (unsigned)self->assumptions.count, self->assumptions.items);
        pthread_mutex_lock(&self->mutex);
        self->answer = answer;
        self->solver = NULL;
        pthread_cond_signal(&self->change);
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

Watchdog *watchdog_new(Z3_context context, const Budget *budget) {
    Watchdog *self = NEW(Watchdog, 1);
    self->context = context;
    self->budget = budget;
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->change, NULL);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_create(&self->thread, NULL, run_checks, self) != 0)
        memory_exhausted();
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return self;
}

static void wait_a_period(Watchdog *self) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += PERIOD_NANOSECONDS;
    until.tv_sec += until.tv_nsec / SECOND;
    until.tv_nsec %= SECOND;
    pthread_cond_clockwait(&self->change, &self->mutex, CLOCK_MONOTONIC, &until);
}

// Z3's destructors would pull its globals from under a check that is still running.
static void exit_without_destructors(int status, void *unused) {
    (void)unused;
    fflush(NULL);
    _exit(status);
}

Z3_lbool watchdog_check(Watchdog *self, Z3_solver solver, const Z3_ast *assumptions, size_t count) {
    if (self->has_left)
        return Z3_L_UNDEF;
    pthread_mutex_lock(&self->mutex);
    self->assumptions.count = 0;
    for (size_t i = 0; i < count; i++)
        PUSH(self->assumptions, assumptions[i]);
    self->solver = solver;
    pthread_cond_signal(&self->change);
    // An interrupt that comes before the check begins is lost, so it is repeated.
    for (int interrupts = 0; self->solver && interrupts < MOST_INTERRUPTS; wait_a_period(self))
        if (budget_is_spent(self->budget)) {
            Z3_interrupt(self->context);
            interrupts++;
        }
    self->has_left = self->solver != NULL;
    Z3_lbool answer = self->has_left ? Z3_L_UNDEF : self->answer;
    pthread_mutex_unlock(&self->mutex);
    if (self->has_left)
        on_exit(exit_without_destructors, NULL);
    return answer;
}

bool watchdog_has_left(const Watchdog *self) {
    return self->has_left;
}

void watchdog_free(Watchdog *self) {
    if (!self)
        return;
    pthread_mutex_lock(&self->mutex);
    self->is_ending = true;
    pthread_cond_signal(&self->change);
    pthread_mutex_unlock(&self->mutex);
    if (self->has_left) {
        pthread_detach(self->thread);
        return;
    }
    pthread_join(self->thread, NULL);
    Z3_del_context(self->context);
    pthread_cond_destroy(&self->change);
    pthread_mutex_destroy(&self->mutex);
    free(self->assumptions.items);
    free(self);
}
