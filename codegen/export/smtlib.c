// The paper's one-shot encoding of synthesis, with its quantifiers over states unrolled.
#include "codegen/export/common.h"
#include "codegen/export/smtlib_ltl.h"
#include "codegen/template.h"
#include "synth/model/state.h"
#include "synth/model/step.h"

#define MOST_STATES 0x1p16
#define MOST_CONSTRAINTS 4e6

typedef struct {
    const Export *export;
    const Problem *problem;
    Clauses clauses;
    size_t goal_count;
    SmtTerms terms;
    Digit *state;
    json_t *values; // what the templates see; each part overwrites its own fields
    Arena arena;
    Text *out;
    Error *error;
} Writer;

static void set(Writer *self, const char *name, json_t *value) {
    json_object_set_new(self->values, name, value);
}

static bool render(Writer *self, const char *path) {
    template_render(path, self->values, self->out);
    return export_may_go_on(self->export, self->out, self->error);
}

static json_t *numbers_below(size_t count) {
    json_t *numbers = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(numbers, json_integer((json_int_t)i));
    return numbers;
}

static bool plan(Writer *self) {
    const Problem *problem = self->problem;
    for (size_t i = 0; i < problem->requirement_count; i++)
        if (problem->requirements[i].kind != REQUIRE_SOMEWHERE &&
            !clauses_add(&self->clauses, &problem->requirements[i], &self->arena, self->error))
            return false;
    if (!export_allows(problem_state_count(problem), MOST_STATES, "states", "smtlib", self->error))
        return false;
    double goals = 0, steps = 0;
    double for_each_step = problem->stabilization == STABILIZATION_MONOTONIC ? 3 : 2;
    for (size_t i = 0; i < self->clauses.count; i++) {
        goals += smt_count_goals(&self->clauses.items[i]);
        for_each_step += expr_is_temporal(self->clauses.items[i].requirement->formula);
    }
    do
        steps += smt_count_steps(problem, self->state) + 1;
    while (state_advance(problem, self->state));
    if (!export_allows(steps * (for_each_step + goals), MOST_CONSTRAINTS, "constraints", "smtlib",
                       self->error))
        return false;
    self->goal_count = (size_t)goals;
    return true;
}

static bool write_heading(Writer *self) {
    const Problem *problem = self->problem;
    json_t *variables = json_array(), *predicates = json_array();
    for (size_t v = 0; v < problem->variable_count; v++)
        json_array_append_new(variables, export_quote(problem->variables[v].name, ""));
    for (size_t i = 0; i < problem->predicate_count; i++) {
        const Predicate *predicate = &problem->predicates[i];
        if (predicate->definition || predicate->leader != i)
            continue;
        size_t rows = predicate->process == NONE ? (size_t)problem_state_count(problem)
                                                 : problem->processes[predicate->process].view_count;
        json_array_append_new(predicates,
                              json_pack("{s:I, s:o, s:o}", "predicate", (json_int_t)i, "name",
                                        export_quote(predicate->name, ""), "rows", numbers_below(rows)));
    }
    set(self, "variables", variables);
    set(self, "predicates", predicates);
    return render(self, "templates/export/smtlib/heading.smt2");
}

static bool declare_moves(Writer *self, size_t p) {
    const Process *process = &self->problem->processes[p];
    set(self, "process", json_integer((json_int_t)p));
    for (uint32_t view = 0; view < process->view_count; view++) {
        state_set_view(self->problem, p, view, self->state);
        json_t *targets = numbers_below(process->local_count);
        json_array_remove(targets, state_local(self->problem, p, self->state));
        set(self, "view", json_integer(view));
        set(self, "reads", export_values(self->problem, process->reads, process->read_count, self->state));
        set(self, "targets", targets);
        if (!render(self, "templates/export/smtlib/view.smt2"))
            return false;
    }
    return true;
}

static bool declare_unknowns(Writer *self) {
    const Problem *problem = self->problem;
    for (size_t p = 0; p < problem->process_count; p++)
        if (!problem->processes[p].moves && problem->processes[p].leader == p && !declare_moves(self, p))
            return false;
    set(self, "processes", numbers_below(problem->process_count));
    set(self, "goals", numbers_below(self->goal_count));
    for (json_int_t state = 0; state < (json_int_t)problem_state_count(problem); state++) {
        set(self, "state", json_integer(state));
        if (!render(self, "templates/export/smtlib/unknowns.smt2"))
            return false;
    }
    return true;
}

static json_t *describe_step(Writer *self, Transition transition) {
    const Problem *problem = self->problem;
    json_t *step = json_pack("{s:I, s:o}", "to", (json_int_t)transition.to, "when",
                             smt_print(&self->terms, transition.when));
    if (problem->stabilization != STABILIZATION_MONOTONIC)
        return step;
    json_t *movers = json_array(), *others = json_array();
    Digit *next = state_new(problem);
    state_set_number(problem, transition.to, next);
    for (size_t p = 0; p < problem->process_count; p++)
        json_array_append_new(step_moves(problem, p, self->state, next) ? movers : others,
                              json_integer((json_int_t)p));
    free(next);
    json_object_set_new(step, "movers", movers);
    json_object_set_new(step, "others", others);
    return step;
}

static bool write_state(Writer *self) {
    const Problem *problem = self->problem;
    SmtTerms *terms = &self->terms;
    smt_visit(terms, self->state);
    json_t *steps = json_array(), *assertions = json_array();
    size_t last = terms->transitions.count - 1;
    for (size_t i = 0; i < last; i++)
        json_array_append_new(steps, describe_step(self, terms->transitions.items[i]));
    for (size_t i = 0, first_goal = 0; i < self->clauses.count; i++) {
        smt_encode_clause(terms, &self->clauses.items[i], first_goal, self->state, assertions);
        first_goal += (size_t)smt_count_goals(&self->clauses.items[i]);
    }
    set(self, "state", json_integer((json_int_t)state_number(problem, self->state)));
    set(self, "values", export_values(problem, NULL, problem->variable_count, self->state));
    set(self, "stuck", smt_print(terms, terms->transitions.items[last].when));
    set(self, "steps", steps);
    set(self, "assertions", assertions);
    if (problem->legitimate)
        set(self, "legitimate", smt_print(terms, smt_at(terms, problem->legitimate, self->state)));
    return render(self, "templates/export/smtlib/state.smt2");
}

static bool write_somewhere(Writer *self, const Requirement *requirement) {
    json_t *places = json_array();
    do {
        smt_release(&self->terms);
        const Expr *term = smt_at(&self->terms, requirement->formula, self->state);
        if (term->high)
            json_array_append_new(places, json_pack("{s:I, s:o}", "state",
                                                    (json_int_t)state_number(self->problem, self->state),
                                                    "formula", smt_print(&self->terms, term)));
    } while (state_advance(self->problem, self->state));
    set(self, "statement", export_quote(requirement->text, requirement->instance));
    set(self, "places", places);
    return render(self, "templates/export/smtlib/somewhere.smt2");
}

static bool write_constraints(Writer *self) {
    const Problem *problem = self->problem;
    state_set_number(problem, 0, self->state);
    do
        if (!write_state(self))
            return false;
    while (state_advance(problem, self->state));
    for (size_t i = 0; i < problem->requirement_count; i++)
        if (problem->requirements[i].kind == REQUIRE_SOMEWHERE &&
            !write_somewhere(self, &problem->requirements[i]))
            return false;
    return render(self, "templates/export/smtlib/ending.smt2");
}

bool export_smtlib(const Export *self, Text *out, Error *error) {
    Writer writer = {.export = self,
                     .problem = self->problem,
                     .terms = {.problem = self->problem},
                     .state = state_new(self->problem),
                     .values = export_heading(self->problem),
                     .out = out,
                     .error = error};
    bool ok =
        plan(&writer) && write_heading(&writer) && declare_unknowns(&writer) && write_constraints(&writer);
    smt_release(&writer.terms);
    free(writer.clauses.items);
    free(writer.state);
    json_decref(writer.values);
    arena_release(&writer.arena);
    return ok;
}
