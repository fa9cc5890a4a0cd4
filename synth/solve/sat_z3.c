// The Z3 back end, on its finite-domain solver.
#include "synth/solve/sat.h"

#include "synth/solve/watchdog.h"

#include <string.h>

enum { SLICE_CONFLICTS = 2000, EFFORT_PER_CONFLICT = 10, PROPAGATIONS_PER_EFFORT = 8 };
// A slice of a smaller formula is soon over anyway, and handing it to the watchdog would slow it by a tenth.
enum { FEWEST_LITERALS_TO_WATCH = 50000 };

typedef struct {
    SatEngine base;
    const Budget *budget;
    uint32_t seed;
    Z3_context context; // NULL until a solver needs it
    Watchdog *watchdog;
    VECTOR(Z3_ast) literals; // variable v at 2v - 2, and its negation after it
    VECTOR(Z3_ast) scratch;
} Engine;

typedef struct {
    Sat base;
    Engine *engine;
    Z3_solver solver;
    bool is_broken; // a call failed, so a clause may be missing
    unsigned conflicts, propagations;
    size_t literal_count;
} Z3Sat;

// See watchdog_has_left.
static bool is_lost(const Engine *engine) {
    return engine->watchdog && watchdog_has_left(engine->watchdog);
}

static bool succeeded(Z3Sat *self) {
    self->is_broken |= is_lost(self->engine) || Z3_get_error_code(self->engine->context) != Z3_OK;
    return !self->is_broken;
}

static void keep(Engine *engine, Z3_ast term) {
    if (!term)
        memory_exhausted();
    Z3_inc_ref(engine->context, term);
    PUSH(engine->literals, term);
}

static const Z3_ast *translate(Engine *engine, const Literal *literals, size_t count) {
    Z3_context context = engine->context;
    engine->scratch.count = 0;
    for (size_t i = 0; i < count; i++) {
        size_t index = 2 * (size_t)abs(literals[i]) - 2 + (literals[i] < 0);
        while (engine->literals.count <= index) {
            Z3_symbol name = Z3_mk_int_symbol(context, (int)(engine->literals.count / 2 + 1));
            Z3_ast variable = Z3_mk_const(context, name, Z3_mk_bool_sort(context));
            keep(engine, variable);
            keep(engine, Z3_mk_not(context, variable));
        }
        PUSH(engine->scratch, engine->literals.items[index]);
    }
    return engine->scratch.items;
}

static void add(Sat *base, const Literal *clause, size_t count) {
    Z3Sat *self = (Z3Sat *)base;
    if (is_lost(self->engine))
        return;
    Z3_context context = self->engine->context;
    const Z3_ast *terms = translate(self->engine, clause, count);
    Z3_ast term = count == 1 ? terms[0] : Z3_mk_or(context, (unsigned)count, terms);
    if (!succeeded(self))
        return;
    self->literal_count += count;
    Z3_inc_ref(context, term);
    Z3_solver_assert(context, self->solver, term);
    succeeded(self);
    Z3_dec_ref(context, term);
}

// Z3's counters have 32 bits, so only their differences mean anything.
static void count_effort(Z3Sat *self) {
    Z3_context context = self->engine->context;
    Z3_stats statistics = Z3_solver_get_statistics(context, self->solver);
    if (!succeeded(self))
        return;
    Z3_stats_inc_ref(context, statistics);
    unsigned conflicts = 0, propagations = 0;
    for (unsigned i = 0; i < Z3_stats_size(context, statistics); i++) {
        const char *key = Z3_stats_get_key(context, statistics, i);
        if (strcmp(key, "sat conflicts") == 0)
            conflicts = Z3_stats_get_uint_value(context, statistics, i);
        else if (strstr(key, "sat propagations") == key)
            propagations += Z3_stats_get_uint_value(context, statistics, i);
    }
    Z3_stats_dec_ref(context, statistics);
    self->base.effort += (double)(conflicts - self->conflicts) * EFFORT_PER_CONFLICT +
                         (double)(propagations - self->propagations) / PROPAGATIONS_PER_EFFORT;
    self->conflicts = conflicts;
    self->propagations = propagations;
}

static SatAnswer solve_slice(Sat *base, const Literal *assumptions, size_t count) {
    Z3Sat *self = (Z3Sat *)base;
    if (is_lost(self->engine))
        return SAT_BROKEN;
    const Z3_ast *terms = translate(self->engine, assumptions, count);
    Z3_lbool answer =
        self->literal_count < FEWEST_LITERALS_TO_WATCH
            ? Z3_solver_check_assumptions(self->engine->context, self->solver, (unsigned)count, terms)
            : watchdog_check(self->engine->watchdog, self->solver, terms, count);
    if (!succeeded(self))
        return SAT_BROKEN;
    double before = base->effort;
    count_effort(self);
    if (answer == Z3_L_UNDEF)
        return base->effort > before ? SAT_UNDECIDED : SAT_BROKEN;
    return answer == Z3_L_TRUE ? SAT_YES : SAT_NO;
}

// A variable that the model leaves out may take either value, and gets false.
static bool read_model(Sat *base, bool *values, size_t variable_count) {
    Z3Sat *self = (Z3Sat *)base;
    Z3_context context = self->engine->context;
    Z3_model model = Z3_solver_get_model(context, self->solver);
    if (!succeeded(self))
        return false;
    Z3_model_inc_ref(context, model);
    for (size_t v = 1; v <= variable_count; v++) {
        Z3_ast variable = *translate(self->engine, &(Literal){(Literal)v}, 1);
        Z3_ast value =
            Z3_model_get_const_interp(context, model, Z3_get_app_decl(context, Z3_to_app(context, variable)));
        values[v] = value && Z3_get_bool_value(context, value) == Z3_L_TRUE;
    }
    Z3_model_dec_ref(context, model);
    return true;
}

static void free_sat(Sat *base) {
    Z3Sat *self = (Z3Sat *)base;
    if (!is_lost(self->engine))
        Z3_solver_dec_ref(self->engine->context, self->solver);
    free(self);
}

static void start(Engine *engine) {
    Z3_config config = Z3_mk_config();
    engine->context = Z3_mk_context_rc(config);
    Z3_del_config(config);
    if (!engine->context)
        memory_exhausted();
    Z3_set_error_handler(engine->context, NULL);
    engine->watchdog = watchdog_new(engine->context, engine->budget);
}

static Sat *new_sat(SatEngine *base) {
    Engine *engine = (Engine *)base;
    if (!engine->context)
        start(engine);
    Z3_context context = engine->context;
    Z3Sat *self = NEW(Z3Sat, 1);
    self->base = (Sat){add, solve_slice, read_model, free_sat, 0};
    self->engine = engine;
    if (is_lost(engine))
        return &self->base;
    self->solver = Z3_mk_solver_for_logic(context, Z3_mk_string_symbol(context, "QF_FD"));
    Z3_solver_inc_ref(context, self->solver);
    Z3_params settings = Z3_mk_params(context);
    Z3_params_inc_ref(context, settings);
    Z3_params_set_bool(context, settings, Z3_mk_string_symbol(context, "ctrl_c"), false);
    Z3_params_set_uint(context, settings, Z3_mk_string_symbol(context, "max_conflicts"), SLICE_CONFLICTS);
    Z3_params_set_uint(context, settings, Z3_mk_string_symbol(context, "random_seed"), engine->seed);
    Z3_solver_set_params(context, self->solver, settings);
    succeeded(self);
    Z3_params_dec_ref(context, settings);
    return &self->base;
}

static void free_engine(SatEngine *base) {
    Engine *engine = (Engine *)base;
    for (size_t i = 0; !is_lost(engine) && i < engine->literals.count; i++)
        Z3_dec_ref(engine->context, engine->literals.items[i]);
    watchdog_free(engine->watchdog);
    free(engine->literals.items);
    free(engine->scratch.items);
    free(engine);
}

SatEngine *sat_engine_z3(uint32_t seed, const Budget *budget) {
    Engine *engine = NEW(Engine, 1);
    *engine = (Engine){.base = {new_sat, free_engine}, .budget = budget, .seed = seed};
    return &engine->base;
}
