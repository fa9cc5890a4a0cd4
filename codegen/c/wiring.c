// The tables that say who reads what. They hold numbers and not pointers, since every node carries them.
#include "codegen/c/source.h"

#include "codegen/c/fingerprint.h"
#include "codegen/c/names.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static void add_separator(Text *list, Digit digit) {
    enum { ITEMS_ON_A_LINE = 12 };
    text_add(list, digit == 0 ? "" : digit % ITEMS_ON_A_LINE ? ", " : ",\n            ");
}

static json_t *describe_kind(const Variable *variable, Arena *arena) {
    Text values = {0}, labels = {0};
    for (Digit digit = 0; digit < variable->size; digit++) {
        add_separator(&values, digit);
        text_format(&values, "%" PRId32, variable->values[digit]);
        if (variable->type == TYPE_ENUM) {
            add_separator(&labels, digit);
            text_add(&labels, c_string(variable->labels[digit], arena));
        }
    }
    json_t *kind =
        json_pack("{ss sI ss ss sb sb}", "name", c_string(variable->family, arena), "size",
                  (json_int_t)variable->size, "values", text_string(&values), "labels", text_string(&labels),
                  "is_boolean", variable->type == TYPE_BOOLEAN, "is_input", variable->is_input);
    text_release(&values);
    text_release(&labels);
    return kind;
}

static void add_variables(const Problem *problem, json_t *values, Arena *arena) {
    json_t *kinds = json_array(), *variables = json_array();
    Interner seen = {0};
    Text key = {0};
    for (size_t v = 0; v < problem->variable_count; v++) {
        const Variable *variable = &problem->variables[v];
        text_clear(&key);
        text_format(&key, "%zu:", variable->declaration);
        text_add_bytes(&key, (const char *)variable->values, variable->size * sizeof *variable->values);
        bool is_new;
        size_t kind = interner_add(&seen, key.bytes, key.length, &is_new);
        if (is_new)
            json_array_append_new(kinds, describe_kind(variable, arena));
        json_array_append_new(variables, json_pack("{sI sI ss}", "kind", (json_int_t)kind, "owner",
                                                   (json_int_t)variable->owner, "name",
                                                   c_comment(variable->name, arena)));
    }
    json_object_set_new(values, "kinds", kinds);
    json_object_set_new(values, "variables", variables);
    text_release(&key);
    interner_release(&seen);
}

static void add_processes(const Problem *problem, json_t *values, Arena *arena) {
    json_t *processes = json_array(), *names = json_array();
    Interner families = {0};
    size_t start = 0;
    for (size_t p = 0; p < problem->process_count; p++) {
        const Process *process = &problem->processes[p];
        json_t *list = json_array();
        for (size_t place = 0; place < process->read_count; place++)
            json_array_append_new(list, json_integer((json_int_t)process->reads[place]));
        for (size_t k = 0; k < problem->predicate_count; k++) {
            const char *family = problem->predicates[k].family;
            if (problem->predicates[k].process != p)
                continue;
            bool is_new;
            json_array_append_new(
                list, json_integer((json_int_t)interner_add(&families, family, strlen(family), &is_new)));
            if (is_new)
                json_array_append_new(names, json_string(c_string(family, arena)));
        }
        size_t length = json_array_size(list);
        json_array_append_new(processes, json_pack("{sI sI sI sI so}", "number", (json_int_t)p, "start",
                                                   (json_int_t)start, "view_size",
                                                   (json_int_t)process->read_count, "predicate_count",
                                                   (json_int_t)(length - process->read_count), "list", list));
        start += length;
    }
    json_object_set_new(values, "processes", processes);
    json_object_set_new(values, "predicate_names", names);
    interner_release(&families);
}

void source_add_wiring(const Problem *problem, json_t *values) {
    Arena arena = {0};
    char *timing = arena_format(&arena, "%s", timing_names[problem->timing]);
    for (char *letter = timing; *letter; letter++)
        *letter = (char)toupper(*letter);
    json_object_update_new(
        values, json_pack("{ss ss ss sb}", "name_literal", c_string(problem->name, &arena), "fingerprint",
                          arena_format(&arena, "%016" PRIx64, protocol_fingerprint(problem)), "timing",
                          timing, "is_weak", problem->stabilization == STABILIZATION_WEAK));
    add_variables(problem, values, &arena);
    add_processes(problem, values, &arena);
    arena_release(&arena);
}
