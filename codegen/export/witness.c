// Finds shortest paths into the legitimate states, and legitimate states that satisfy a formula.
#include "codegen/export/witness.h"

#include "synth/model/state.h"
#include "synth/model/step.h"

#define MOST_ADVISED_STATES 0x1p16
#define MOST_SEARCHED_STATES 0x1p24
#define UNREACHED UINT32_MAX

typedef struct {
    uint32_t *distance, *next; // by state; `next` is the state itself where there is no advice
    Digit *scratch;
    size_t process;
} Guide;

static bool start_guide(Model *model, Guide *guide, uint32_t count) {
    for (uint32_t number = 0; number < count; number++) {
        bool is_legitimate;
        state_set_number(model->problem, number, guide->scratch);
        if (!export_is_legitimate(model->export, guide->scratch, &is_legitimate, model->error))
            return false;
        guide->distance[number] = is_legitimate ? 0 : UNREACHED;
        guide->next[number] = number;
    }
    return true;
}

// Breadth first, one sweep over the states for each distance.
static bool find_paths(Model *model, Guide *guide, uint32_t count) {
    Steps *steps = steps_new(model->problem, model->export->protocol);
    bool ok = true, has_grown = true;
    for (uint32_t distance = 0; ok && has_grown; distance++) {
        has_grown = false;
        for (uint32_t number = 0; ok && number < count; number++) {
            if (guide->distance[number] != UNREACHED)
                continue;
            ok = budget_allows(model->export->budget, model->error);
            state_set_number(model->problem, number, guide->scratch);
            steps_start(steps, guide->scratch);
            for (const Digit *next; guide->distance[number] == UNREACHED && (next = steps_next(steps));) {
                uint32_t to = (uint32_t)state_number(model->problem, next);
                if (guide->distance[to] == distance) {
                    guide->distance[number] = distance + 1;
                    guide->next[number] = to;
                    has_grown = true;
                }
            }
        }
    }
    steps_free(steps);
    return ok;
}

static bool leads_to(const Problem *problem, const Process *process, const GuardedCommand *command,
                     const Digit *from, const Digit *to) {
    if (!protocol_evaluate(problem, NULL, command->guard, from))
        return false;
    for (size_t w = 0; w < process->write_count; w++) {
        size_t v = process->writes[w];
        int64_t value = problem->variables[v].values[from[v]];
        for (size_t i = 0; i < command->assignment_count; i++)
            if (command->assignments[i].variable == v)
                value = protocol_evaluate(problem, NULL, command->assignments[i].value, from);
        if (value != problem->variables[v].values[to[v]])
            return false;
    }
    return true;
}

static bool advise(Model *model, const void *context, const Digit *state, int64_t *value) {
    const Problem *problem = model->problem;
    const Guide *guide = context;
    const Process *process = &problem->processes[guide->process];
    state_set_number(problem, guide->next[state_number(problem, state)], guide->scratch);
    *value = 0;
    if (step_moves(problem, guide->process, state, guide->scratch))
        for (size_t i = 0; !*value && i < process->command_count; i++)
            if (leads_to(problem, process, &process->commands[i], state, guide->scratch))
                *value = (int64_t)i + 1;
    return true;
}

bool witness_add_advice(Model *model) {
    const char *what = "promela for weak stabilization";
    double states = problem_state_count(model->problem);
    if (!export_allows(states, MOST_ADVISED_STATES, "states", what, model->error))
        return false;
    uint32_t count = (uint32_t)states;
    Guide guide = {NEW(uint32_t, count), NEW(uint32_t, count), state_new(model->problem), 0};
    bool ok = start_guide(model, &guide, count) && find_paths(model, &guide, count);
    for (; ok && guide.process < model->problem->process_count; guide.process++) {
        const Expr *advice = model_tabulate(model, advise, &guide, false, what);
        ok = advice != NULL;
        if (ok)
            json_object_set_new(json_array_get(json_object_get(model->values, "processes"), guide.process),
                                "advice", model_print(model, advice));
    }
    free(guide.distance);
    free(guide.next);
    free(guide.scratch);
    return ok;
}

const Expr *witness_find_state(Model *model, const Expr *formula) {
    const Problem *problem = model->problem;
    if (!export_allows(problem_state_count(problem), MOST_SEARCHED_STATES, "states",
                       "promela for 'somewhere'", model->error))
        return NULL;
    Digit *state = state_new(problem);
    bool ok, is_found = false;
    do
        ok = budget_allows(model->export->budget, model->error) &&
             (!protocol_evaluate(problem, model->export->protocol, formula, state) ||
              export_is_legitimate(model->export, state, &is_found, model->error));
    while (ok && !is_found && state_advance(problem, state));
    const Expr *test = expr_boolean(&model->pool, true);
    for (size_t v = 0; v < problem->variable_count; v++)
        test = expr_binary(&model->pool, EXPR_AND, test, model_test(model, v, state[v]));
    free(state);
    return ok ? test : NULL;
}
