// From a syntax tree and the command line's overrides to a flat problem.
#include "synth/lang/analysis.h"
#include "synth/lang/elaborator.h"

#include <string.h>

void elaborator_fail(Elaborator *self, Span span, const char *format, ...) {
    if (self->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    spec_fail_list(self->spec, span, self->error, format, arguments);
    va_end(arguments);
    self->failed = true;
}

const char *statement_text(Elaborator *self, const Statement *statement) {
    Text text = {0};
    spec_quote(self->spec, statement->span, &text);
    const char *kept = arena_copy(&self->problem->arena, text_string(&text), text.length + 1, 1);
    text_release(&text);
    return kept;
}

// The type checker has ruled out circles.
int64_t parameter_value(Elaborator *self, const Symbol *parameter) {
    Meaning *meaning = &self->meanings[parameter->number];
    if (!meaning->is_known)
        meaning->value = evaluate_constant(self, parameter->declaration->body, NULL, "a parameter").number;
    meaning->is_known = true;
    return meaning->value;
}

static bool refuse_definition(const Spec *spec, const char *name, Error *error) {
    Text advice = {0};
    const char *near = nearest_symbol(spec, name, &(SymbolKind){SYMBOL_PARAMETER});
    if (near)
        text_format(&advice, "did you mean '%s'?", near);
    for (size_t i = 0; !near && i < spec->symbols.count; i++)
        if (spec->symbols.items[i]->kind == SYMBOL_PARAMETER)
            text_format(&advice, "%s%s", advice.length ? ", " : "its parameters are ",
                        spec->symbols.items[i]->name);
    error_set(error, ERROR_INPUT, "-D %.200s: '%s' has no parameter '%.200s'; %s", name, spec->path, name,
              advice.length ? advice.bytes : "it has no 'param' statement");
    text_release(&advice);
    return false;
}

static bool apply_definitions(Elaborator *self) {
    for (size_t i = 0; i < self->overrides->definition_count; i++) {
        const Definition *definition = &self->overrides->definitions[i];
        const Symbol *symbol = spec_symbol(self->spec, definition->name);
        if (!symbol || symbol->kind != SYMBOL_PARAMETER)
            return refuse_definition(self->spec, definition->name, self->error);
        if (definition->value >= EXPR_MAGNITUDE || definition->value <= -EXPR_MAGNITUDE)
            return FAIL(self->error, ERROR_INPUT, "-D %s: the limit on integers is 2^61", definition->name);
        self->meanings[symbol->number] = (Meaning){.is_known = true, .value = definition->value};
    }
    return true;
}

static void elaborate_settings(Elaborator *self) {
    Problem *problem = self->problem;
    const Overrides *overrides = self->overrides;
    const Statement *timing = spec_statement(self->spec, STATEMENT_TIMING);
    const Statement *stabilization = spec_statement(self->spec, STATEMENT_STABILIZATION);
    problem->name = arena_format(&problem->arena, "%s", self->spec->name);
    if (overrides->has_timing || timing)
        problem->timing = overrides->has_timing ? overrides->timing : (Timing)timing->choice;
    if (overrides->has_stabilization || stabilization)
        problem->stabilization =
            overrides->has_stabilization ? overrides->stabilization : (Stabilization)stabilization->choice;
    if (overrides->has_max_recovery)
        problem->max_recovery = overrides->max_recovery;
    // In order, so that a long run of parameters, each from the one before, needs no depth.
    for (size_t i = 0; i < self->spec->symbols.count; i++)
        if (self->spec->symbols.items[i]->kind == SYMBOL_PARAMETER)
            parameter_value(self, self->spec->symbols.items[i]);
}

static Elaborator elaborator_start(const Spec *spec, const Overrides *overrides, const Budget *budget,
                                   Error *error) {
    static const Overrides no_overrides;
    static const Budget no_limits;
    Elaborator self = {.spec = spec,
                       .overrides = overrides ? overrides : &no_overrides,
                       .budget = budget ? budget : &no_limits,
                       .error = error,
                       .problem = problem_new(),
                       .meanings = NEW(Meaning, spec->symbols.count),
                       .context = {.process = NONE}};
    self.reach.problem = self.problem;
    self.failed = !apply_definitions(&self);
    return self;
}

// Returns the problem, or frees it after an error.
static Problem *elaborator_finish(Elaborator *self) {
    free(self->meanings);
    free(self->path.items);
    reach_release(&self->reach);
    arena_release(&self->scratch);
    if (!self->failed)
        return self->problem;
    problem_free(self->problem);
    return NULL;
}

Problem *spec_elaborate(const Spec *self, const Overrides *overrides, const Budget *budget, Error *error) {
    static void (*const phases[])(Elaborator *) = {
        elaborate_topology,   elaborate_settings, elaborate_variables, elaborate_symmetry,
        elaborate_predicates, elaborate_formulas, elaborate_actions};
    Elaborator elaborator = elaborator_start(self, overrides, budget, error);
    for (size_t i = 0; i < LENGTH(phases) && !elaborator.failed; i++)
        phases[i](&elaborator);
    return elaborator_finish(&elaborator);
}

bool spec_parameter_value(const Spec *self, const Overrides *overrides, const Symbol *parameter,
                          int64_t *value, Error *error) {
    Elaborator elaborator = elaborator_start(self, overrides, NULL, error);
    elaborate_topology(&elaborator);
    *value = parameter_value(&elaborator, parameter);
    problem_free(elaborator_finish(&elaborator));
    return !elaborator.failed;
}
