// One run of a checker: what it judges, and its account of time and memory.
#ifndef SELFSTAB_CHECK_WORK_H
#define SELFSTAB_CHECK_WORK_H

#include "synth/check/check.h"

// Once the work has failed it stays failed, and `error` says why. Results computed since then mean nothing.
typedef struct {
    const Problem *problem;
    const Protocol *protocol;
    CheckOptions options;
    const Budget *budget;
    Error *error;
    bool has_failed;
    bool is_hopeless; // it failed at a limit that both checkers have
    size_t bytes;     // held through work_take
    uint64_t effort;  // edges looked at, roughly: a clock that is the same on every run
    uint64_t next_look;
    const char *activity; // for the progress line, or NULL
} Work;

static inline bool work_is_refinement(const Work *self) {
    return self->options.counterexamples > 0;
}

// True if LS is the largest closed set in which every `require` holds.
static inline bool work_has_implicit_legitimacy(const Work *self) {
    return !self->problem->legitimate && !self->options.assumed_legitimate;
}

// Asks the budget now. False if the work has failed.
bool work_continues(Work *self);

// Counts effort, and asks the budget now and then. False if the work has failed.
static inline bool work_spend(Work *self, uint64_t effort) {
    self->effort += effort;
    return self->effort < self->next_look ? !self->has_failed : work_continues(self);
}

// Fails with ERROR_LIMIT.
__attribute__((format(printf, 2, 3))) void work_give_up(Work *self, const char *format, ...);
// Fails unless the budget has room for this much more.
bool work_has_room(Work *self, double bytes);

// Zeroed memory that counts against the budget, or NULL if the work has failed.
void *work_take(Work *self, size_t count, size_t size);
// `self` may be NULL once the work is over.
void work_return(Work *self, void *block);

#define TAKE(work, Type, count) ((Type *)work_take((work), (count), sizeof(Type)))

// A growing list that counts against the budget. Release it with work_return(work, list.items).
typedef struct {
    uint32_t *items;
    size_t count, capacity;
} List;

bool list_reserve(Work *work, List *list, size_t more);

static inline bool list_push(Work *work, List *list, uint32_t item) {
    if (list->count == list->capacity && !list_reserve(work, list, 1))
        return false;
    list->items[list->count++] = item;
    return true;
}

// Visits each of 0..count-1 once: in order, or for refinement spread out in a way that the protocol decides.
typedef struct {
    uint64_t count, left, stride, at;
} Tour;

Tour tour_start(const Work *work, uint64_t count);

static inline bool tour_next(Tour *self, uint32_t *number) {
    if (self->left == 0)
        return false;
    self->left--;
    *number = (uint32_t)self->at;
    self->at += self->stride;
    self->at -= self->at >= self->count ? self->count : 0;
    return true;
}

// A seed that depends on the protocol alone.
uint64_t work_seed(const Work *self);

#endif
