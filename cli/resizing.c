// Lists of sizes, and elaboration at each.
#include "cli/resizing.h"

#include <ctype.h>
#include <string.h>

enum { GREATEST_LISTED_SIZE = 64 };

static const char *read_size(const char *text, size_t *size) {
    char *end;
    if (!isdigit((unsigned char)*text))
        return NULL;
    *size = strtoull(text, &end, 10);
    return *size >= 1 && *size <= GREATEST_LISTED_SIZE ? end : NULL;
}

bool sizes_parse(const char *text, const Spec *spec, Sizes *sizes, Error *error) {
    bool is_listed[GREATEST_LISTED_SIZE + 1] = {false};
    const char *rest = text;
    do {
        size_t first = 0;
        rest = read_size(rest, &first);
        size_t last = first;
        if (rest && strncmp(rest, "..", 2) == 0)
            rest = read_size(rest + 2, &last);
        if (!rest || last < first || (*rest && *rest != ','))
            return FAIL(error, ERROR_INPUT,
                        "--sizes takes numbers of processes from 1 to %d, as 3..5 or 3,5,8, not '%s'",
                        GREATEST_LISTED_SIZE, text);
        while (first <= last)
            is_listed[first++] = true;
    } while (*rest++);
    for (size_t size = 1; size <= GREATEST_LISTED_SIZE; size++)
        if (is_listed[size])
            PUSH(*sizes, size);
    return spec_size_parameter(spec) ||
           FAIL(error, ERROR_INPUT,
                "--sizes needs a parameter that is the number of processes, as in 'topology ring(N)'");
}

Overrides overrides_at_size(const Spec *spec, const Overrides *overrides, size_t size, Arena *arena) {
    Overrides resized = *overrides;
    Definition *definitions = ARENA_NEW(arena, Definition, ++resized.definition_count);
    for (size_t i = 0; i < overrides->definition_count; i++)
        definitions[i] = overrides->definitions[i];
    definitions[overrides->definition_count] = (Definition){spec_size_parameter(spec), (int64_t)size};
    resized.definitions = definitions;
    return resized;
}

Problem *problem_at_size(const Spec *spec, const Overrides *overrides, size_t size, const Budget *budget,
                         Error *error) {
    Arena arena = {0};
    Overrides resized = overrides_at_size(spec, overrides, size, &arena);
    Problem *problem = spec_elaborate(spec, &resized, budget, error);
    arena_release(&arena);
    if (!problem)
        error_prefix(error, "with %s = %zu", spec_size_parameter(spec), size);
    return problem;
}

bool subject_resize(Subject *self, Invocation *invocation, size_t size) {
    subject_drop_protocol(self);
    problem_free(self->problem);
    self->problem =
        problem_at_size(self->spec, &self->overrides, size, &invocation->budget, &invocation->error);
    self->overrides = overrides_at_size(self->spec, &self->overrides, size, &self->arena);
    return self->problem != NULL;
}

json_t *size_to_json(size_t size, int64_t lambda) {
    return json_pack("{s:I, s:I}", "size", (json_int_t)size, "lambda", (json_int_t)lambda);
}

static Verdict verify_at_size(const Spec *spec, size_t size, int64_t *lambda, const Budget *budget,
                              Error *error) {
    Problem *problem = problem_at_size(spec, &(Overrides){0}, size, budget, error);
    Verdict verdict = problem || error->kind == ERROR_INPUT ? VERDICT_FAILS : VERDICT_UNKNOWN;
    if (problem && problem_is_complete(problem)) {
        Protocol *protocol = protocol_new(problem);
        Check *check = check_run(problem, protocol, &(CheckOptions){0}, budget, error);
        verdict = check ? check_findings(check)->verdict : VERDICT_UNKNOWN;
        if (check && lambda)
            *lambda = check_findings(check)->lambda;
        check_free(check);
        protocol_free(protocol);
    }
    problem_free(problem);
    return verdict;
}

Verdict verify_at_sizes(const char *text, const Sizes *sizes, int64_t *lambdas, const Budget *budget,
                        Error *error) {
    Spec *spec = spec_parse("protocol.stab", text, strlen(text), error);
    Verdict verdict = spec ? VERDICT_HOLDS : VERDICT_UNKNOWN;
    for (size_t i = 0; verdict == VERDICT_HOLDS && i < sizes->count; i++)
        verdict = verify_at_size(spec, sizes->items[i], lambdas ? &lambdas[i] : NULL, budget, error);
    spec_free(spec);
    return verdict;
}
