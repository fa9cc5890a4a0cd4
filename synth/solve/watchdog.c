// A thread that looks at the budget twenty times a second.
#include "synth/solve/watchdog.h"

#include "synth/base/memory.h"

#include <pthread.h>
#include <signal.h>
#include <time.h>

enum { PERIOD_NANOSECONDS = 50000000, SECOND = 1000000000 };

struct Watchdog {
    Z3_context context;
    const Budget *budget;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    bool is_ending;
};

static void *watch(void *argument) {
    Watchdog *self = argument;
    pthread_mutex_lock(&self->mutex);
    while (!self->is_ending) {
        // An interrupt that comes between two checks is lost, so it is repeated.
        if (budget_is_spent(self->budget))
            Z3_interrupt(self->context);
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_nsec += PERIOD_NANOSECONDS;
        until.tv_sec += until.tv_nsec / SECOND;
        until.tv_nsec %= SECOND;
        pthread_cond_clockwait(&self->wake, &self->mutex, CLOCK_MONOTONIC, &until);
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

Watchdog *watchdog_new(Z3_context context, const Budget *budget) {
    Watchdog *self = NEW(Watchdog, 1);
    self->context = context;
    self->budget = budget;
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->wake, NULL);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_create(&self->thread, NULL, watch, self) != 0)
        memory_exhausted();
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return self;
}

void watchdog_free(Watchdog *self) {
    if (!self)
        return;
    pthread_mutex_lock(&self->mutex);
    self->is_ending = true;
    pthread_cond_signal(&self->wake);
    pthread_mutex_unlock(&self->mutex);
    pthread_join(self->thread, NULL);
    pthread_cond_destroy(&self->wake);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}
