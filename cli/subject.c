// Loads a file under the command line's overrides.
#include "cli/subject.h"

#include "synth/model/json.h"

#include <string.h>

static bool read_definitions(Subject *self, const Arguments *arguments, Error *error) {
    Definition *definitions = ARENA_NEW(&self->arena, Definition, arguments->settings.count);
    self->overrides.definitions = definitions;
    for (const char *text; (text = arguments_each(arguments, "define", self->overrides.definition_count));) {
        Definition *definition = &definitions[self->overrides.definition_count++];
        const char *sign = strchr(text, '=');
        if (!sign || sign == text || !parse_integer(sign + 1, &definition->value))
            return FAIL(error, ERROR_INPUT, "-D takes a name and a whole number, as in -D N=5, not '%s'",
                        text);
        definition->name = arena_format(&self->arena, "%.*s", (int)(sign - text), text);
    }
    return true;
}

static bool read_overrides(Subject *self, const Arguments *arguments, Error *error) {
    self->overrides = (Overrides){
        .has_topology = arguments_has(arguments, "topology"),
        .topology = (Topology)arguments_choice(arguments, "topology", 0),
        .has_timing = arguments_has(arguments, "timing"),
        .timing = (Timing)arguments_choice(arguments, "timing", 0),
        .has_stabilization = arguments_has(arguments, "stabilization"),
        .stabilization = (Stabilization)arguments_choice(arguments, "stabilization", 0),
        .has_max_recovery = arguments_has(arguments, "max-recovery"),
        .max_recovery = arguments_integer(arguments, "max-recovery", UNBOUNDED),
        .symmetric = arguments_has(arguments, "symmetric"),
    };
    return read_definitions(self, arguments, error);
}

static bool elaborate(Subject *self, const Budget *budget, Error *error) {
    self->problem = self->spec ? spec_elaborate(self->spec, &self->overrides, budget, error) : NULL;
    if (self->problem && problem_is_complete(self->problem)) {
        self->protocol = protocol_new(self->problem);
        spec_restate(self->spec, &self->overrides, self->problem, &self->text);
    }
    return self->problem != NULL;
}

bool subject_load(Subject *self, Invocation *invocation, const char *path) {
    if (!read_overrides(self, &invocation->arguments, &invocation->error))
        return false;
    self->spec = spec_read(path, &invocation->error);
    size_t skipped = self->spec ? spec_skipped_process(self->spec) : NONE;
    if (skipped != NONE)
        terminal_warn(&invocation->terminal,
                      "the graph never mentions process %zu, which therefore has no neighbour; number the "
                      "processes from 0 without gaps, or list %zu alone if this is meant",
                      skipped, skipped);
    return elaborate(self, &invocation->budget, &invocation->error);
}

bool subject_adopt(Subject *self, Invocation *invocation, const char *text) {
    Subject adopted = {.spec = spec_parse("protocol.stab", text, strlen(text), &invocation->error)};
    // An answer in hand is not given up for a time-out or Ctrl-C.
    Budget unhurried = {.memory = invocation->budget.memory};
    if (!elaborate(&adopted, &unhurried, &invocation->error)) {
        subject_release(&adopted);
        return false;
    }
    adopted.claims = json_incref(self->claims);
    subject_release(self);
    *self = adopted;
    return true;
}

bool subject_require_protocol(const Subject *self, Invocation *invocation) {
    const Problem *problem = self->problem;
    size_t missing = 0, first = 0;
    for (size_t p = problem->process_count; p-- > 0;)
        if (!problem->processes[p].moves) {
            missing++;
            first = p;
        }
    if (missing == problem->process_count)
        return FAIL(
            &invocation->error, ERROR_INPUT,
            "the file has no actions, so it is a problem and not a protocol; 'selfstab synth' finds them");
    if (missing)
        return FAIL(
            &invocation->error, ERROR_INPUT,
            "process %zu has no actions; 'selfstab synth' finds them, and 'action i in {%zu}: none' says "
            "that it never moves",
            first, first);
    for (size_t i = 0; i < problem->predicate_count; i++)
        if (!problem->predicates[i].definition)
            return FAIL(&invocation->error, ERROR_INPUT,
                        "predicate %s has no 'define'; 'selfstab synth' finds one",
                        problem->predicates[i].name);
    return true;
}

void subject_claim(Subject *self, const char *field, json_t *value) {
    if (!self->claims)
        self->claims = json_object();
    json_object_set_new(self->claims, field, value);
}

void subject_drop_protocol(Subject *self) {
    check_free(self->check);
    protocol_free(self->protocol);
    self->check = NULL;
    self->protocol = NULL;
}

const char *subject_conclude(Subject *self, const Invocation *invocation, Status status) {
    if (status == STATUS_NO_ANSWER)
        subject_claim(self, "reason", text_to_json(invocation->error.message));
    return status == STATUS_YES ? "sat" : status == STATUS_NO ? "unsat" : "unknown";
}

json_t *subject_to_json(const Subject *self, const char *verdict) {
    json_t *document = protocol_to_json(self->problem, self->protocol, verdict);
    if (self->check)
        check_add_to_json(self->check, document);
    if (self->claims)
        json_object_update(document, self->claims);
    return document;
}

void subject_release(Subject *self) {
    subject_drop_protocol(self);
    problem_free(self->problem);
    spec_free(self->spec);
    text_release(&self->text);
    json_decref(self->claims);
    arena_release(&self->arena);
    *self = (Subject){0};
}
