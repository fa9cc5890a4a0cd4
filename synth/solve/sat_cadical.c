// The CaDiCaL back end.
#include "synth/solve/sat.h"

#include <ccadical.h>

enum { SLICE_CONFLICTS = 5000, EFFORT_PER_POLL = 30, CADICAL_SAT = 10, CADICAL_UNSAT = 20 };

typedef struct {
    SatEngine base;
    const Budget *budget;
    uint32_t seed;
} Engine;

typedef struct {
    Sat base;
    const Budget *budget;
    CCaDiCaL *solver;
} Cadical;

// The C interface has no statistics, but it polls at fixed points of the search, which counts as well.
static int poll_budget(void *context) {
    Cadical *self = context;
    self->base.effort += EFFORT_PER_POLL;
    return budget_is_spent(self->budget);
}

static void add(Sat *base, const Literal *clause, size_t count) {
    Cadical *self = (Cadical *)base;
    for (size_t i = 0; i < count; i++)
        ccadical_add(self->solver, clause[i]);
    ccadical_add(self->solver, 0);
}

static SatAnswer solve_slice(Sat *base, const Literal *assumptions, size_t count) {
    Cadical *self = (Cadical *)base;
    for (size_t i = 0; i < count; i++)
        ccadical_assume(self->solver, assumptions[i]);
    ccadical_limit(self->solver, "conflicts", SLICE_CONFLICTS);
    int answer = ccadical_solve(self->solver);
    return answer == CADICAL_SAT ? SAT_YES : answer == CADICAL_UNSAT ? SAT_NO : SAT_UNDECIDED;
}

static bool read_model(Sat *base, bool *values, size_t variable_count) {
    Cadical *self = (Cadical *)base;
    for (size_t v = 1; v <= variable_count; v++)
        values[v] = ccadical_val(self->solver, (int)v) > 0;
    return true;
}

static void free_sat(Sat *base) {
    ccadical_release(((Cadical *)base)->solver);
    free(base);
}

static Sat *new_sat(SatEngine *base) {
    const Engine *engine = (Engine *)base;
    Cadical *self = NEW(Cadical, 1);
    *self = (Cadical){{add, solve_slice, read_model, free_sat, 0}, engine->budget, ccadical_init()};
    ccadical_set_option(self->solver, "quiet", 1);
    ccadical_set_option(self->solver, "seed", (int)(engine->seed % 2000000000));
    // Unknowns start false: few moves make few cycles, and short protocols.
    ccadical_set_option(self->solver, "phase", 0);
    ccadical_set_option(self->solver, "lucky", 0);
    ccadical_set_terminate(self->solver, self, poll_budget);
    return &self->base;
}

static void free_engine(SatEngine *base) {
    free(base);
}

SatEngine *sat_engine_cadical(uint32_t seed, const Budget *budget) {
    Engine *engine = NEW(Engine, 1);
    *engine = (Engine){{new_sat, free_engine}, budget, seed};
    return &engine->base;
}
