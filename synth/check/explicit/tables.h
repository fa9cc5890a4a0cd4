// What the explicit checker knows of each state, and the passes that find it out. A pass that runs out of
// budget fails the work.
#ifndef SELFSTAB_CHECK_EXPLICIT_TABLES_H
#define SELFSTAB_CHECK_EXPLICIT_TABLES_H

#include "synth/check/engine.h"
#include "synth/check/explicit/region.h"

// A cell is one of these, or CELL_ZERO plus λ.
enum { CELL_UNSET, CELL_ENDLESS, CELL_ZERO };

// Cells and expected steps are set only for the states that are their own representatives.
typedef struct {
    Space space;
    Bits *legitimate;
    uint8_t *narrow_cells; // a byte for each state while λ fits; NULL after that
    uint32_t *wide_cells;
    double *fine_steps; // expected steps, in one of two precisions; both NULL if unknown
    float *coarse_steps;
} Tables;

// Threads share the cells. A state's expected steps are written before its cell.
static inline uint32_t tables_cell(const Tables *self, uint32_t state) {
    return self->narrow_cells ? __atomic_load_n(&self->narrow_cells[state], __ATOMIC_ACQUIRE)
                              : __atomic_load_n(&self->wide_cells[state], __ATOMIC_ACQUIRE);
}

static inline uint32_t tables_cell_of_any(const Tables *self, uint32_t state) {
    return tables_cell(self, space_representative(&self->space, state));
}

static inline bool tables_have_steps(const Tables *self) {
    return self->fine_steps || self->coarse_steps;
}

static inline double tables_steps(const Tables *self, uint32_t state) {
    double fine;
    float coarse;
    if (self->fine_steps) {
        __atomic_load(&self->fine_steps[state], &fine, __ATOMIC_RELAXED);
        return fine;
    }
    __atomic_load(&self->coarse_steps[state], &coarse, __ATOMIC_RELAXED);
    return coarse;
}

// requirements.c
bool find_legitimate_states(Tables *self, Work *work);
void find_broken_requirements(const Tables *self, Work *work, Collector *collector);
void find_unmet_somewheres(const Tables *self, Work *work, Collector *collector);
size_t find_excluding_requirement(const Tables *self, Work *work, const Counterexample *found);

// longest.c and shortest.c: the cells under strong and under weak stabilization, and the expected steps if
// they are asked for and in reach.
bool measure_longest_paths(Tables *self, Work *work);
bool measure_shortest_paths(Tables *self, Work *work);

// failures.c. `endless` is the states whose λ is not finite.
void find_deadlocks(const Tables *self, Work *work, const Bits *endless, Collector *collector);
void find_livelocks(const Tables *self, Work *work, const Bits *endless, Collector *collector);
void find_closure_breaks(const Tables *self, Work *work, Collector *collector);
void find_slow_recoveries(const Tables *self, Work *work, Collector *collector);

// monotonic.c
void find_second_moves(const Tables *self, Work *work, Collector *collector);

#endif
