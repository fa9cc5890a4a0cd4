// The topology and the state graph, for Graphviz.
#include "codegen/export/common.h"
#include "codegen/template.h"
#include "synth/model/state.h"
#include "synth/model/step.h"

#define MOST_STATES 0x1p14
#define MOST_STEPS 0x1p18

static bool is_neighbour(const Process *reader, size_t other) {
    for (size_t i = 0; i < reader->neighbour_count; i++)
        if (reader->neighbours[i] == other)
            return true;
    return false;
}

static bool is_undirected(const Problem *problem) {
    for (size_t p = 0; p < problem->process_count; p++)
        for (size_t i = 0; i < problem->processes[p].neighbour_count; i++)
            if (!is_neighbour(&problem->processes[problem->processes[p].neighbours[i]], p))
                return false;
    return true;
}

bool export_topology(const Export *self, Text *out, Error *error) {
    const Problem *problem = self->problem;
    bool undirected = is_undirected(problem);
    json_t *values = export_heading(problem), *processes = json_array();
    for (size_t p = 0; p < problem->process_count; p++) {
        json_t *sources = json_array();
        for (size_t i = 0; i < problem->processes[p].neighbour_count; i++)
            if (!undirected || problem->processes[p].neighbours[i] < p)
                json_array_append_new(sources, json_integer((json_int_t)problem->processes[p].neighbours[i]));
        json_array_append_new(processes,
                              json_pack("{s:I, s:o}", "process", (json_int_t)p, "sources", sources));
    }
    json_object_set_new(values, "processes", processes);
    json_object_set_new(values, "is_undirected", json_boolean(undirected));
    json_object_set_new(
        values, "is_ring",
        json_boolean(problem->topology == TOPOLOGY_RING || problem->topology == TOPOLOGY_UNIRING));
    template_render("templates/export/dot/topology.dot", values, out);
    json_decref(values);
    return export_may_go_on(self, out, error);
}

static json_t *describe_step(const Problem *problem, const Digit *from, const Digit *to) {
    Text movers = {0};
    for (size_t p = 0; p < problem->process_count; p++)
        if (step_moves(problem, p, from, to))
            text_format(&movers, "%s%zu", movers.length ? "," : "", p);
    return json_pack("{s:I, s:I, s:o}", "from", (json_int_t)state_number(problem, from), "to",
                     (json_int_t)state_number(problem, to), "movers", export_string(&movers));
}

static bool add_state(const Export *self, Steps *walk, const Digit *state, json_t *states, json_t *steps,
                      Error *error) {
    const Problem *problem = self->problem;
    bool is_legitimate;
    if (!budget_allows(self->budget, error) || !export_is_legitimate(self, state, &is_legitimate, error))
        return false;
    size_t earlier = json_array_size(steps);
    steps_start(walk, state);
    for (const Digit *next; (next = steps_next(walk));) {
        if ((double)json_array_size(steps) >= MOST_STEPS)
            return FAIL(error, ERROR_LIMIT,
                        "the state graph takes at most %.0f steps; lower a parameter with -D", MOST_STEPS);
        json_array_append_new(steps, describe_step(problem, state, next));
    }
    json_array_append_new(
        states, json_pack("{s:I, s:o, s:b, s:b}", "state", (json_int_t)state_number(problem, state), "values",
                          export_values(problem, NULL, problem->variable_count, state), "is_legitimate",
                          is_legitimate, "is_stuck", json_array_size(steps) == earlier));
    return true;
}

bool export_state_graph(const Export *self, Text *out, Error *error) {
    const Problem *problem = self->problem;
    if (!export_allows(problem_state_count(problem), MOST_STATES, "states", "the state graph", error))
        return false;
    json_t *values = export_heading(problem), *states = json_array(), *steps = json_array();
    json_t *variables = json_array();
    for (size_t v = 0; v < problem->variable_count; v++)
        json_array_append_new(variables, export_quote(problem->variables[v].name, ""));
    json_object_update_new(
        values, json_pack("{s:o, s:o, s:o}", "states", states, "steps", steps, "variables", variables));
    Steps *walk = steps_new(problem, self->protocol);
    Digit *state = state_new(problem);
    bool ok;
    do
        ok = add_state(self, walk, state, states, steps, error);
    while (ok && state_advance(problem, state));
    if (ok)
        template_render("templates/export/dot/states.dot", values, out);
    free(state);
    steps_free(walk);
    json_decref(values);
    return ok;
}
