// Writes the "selfstab-protocol" format.
#include "synth/model/json.h"

#include "synth/base/decode.h"
#include "synth/model/state.h"

#include <string.h>

// Here and below, a NULL list of variables stands for all of them.
json_t *values_to_json(const Problem *problem, const size_t *variables, size_t count, const Digit *state) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++) {
        size_t v = variables ? variables[i] : i;
        json_array_append_new(array, json_integer(problem->variables[v].values[state[v]]));
    }
    return array;
}

json_t *state_to_json(const Problem *problem, const Digit *state) {
    return values_to_json(problem, NULL, problem->variable_count, state);
}

bool values_from_json(const Problem *problem, const size_t *variables, size_t count, const json_t *array,
                      Digit *state) {
    if (!json_is_array(array) || json_array_size(array) != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t v = variables ? variables[i] : i;
        const json_t *value = json_array_get(array, i);
        Digit digit;
        if (!json_is_integer(value) ||
            !variable_digit(&problem->variables[v], json_integer_value(value), &digit))
            return false;
        state[v] = digit;
    }
    return true;
}

bool state_from_json(const Problem *problem, const json_t *array, Digit *state) {
    return values_from_json(problem, NULL, problem->variable_count, array, state);
}

static json_t *variable_to_json(const Variable *variable) {
    json_t *values = json_array(),
           *object = json_pack("{s:s, s:o}", "name", variable->name, "values", values);
    json_t *labels = variable->type == TYPE_ENUM ? json_array() : NULL;
    int32_t *ascending = memory_copy(variable->values, variable->size, sizeof *ascending);
    qsort(ascending, variable->size, sizeof *ascending, compare_values);
    for (Digit digit = 0; digit < variable->size; digit++) {
        json_array_append_new(values, json_integer(ascending[digit]));
        if (labels)
            json_array_append_new(labels, json_string(variable->labels[digit]));
    }
    free(ascending);
    if (labels)
        json_object_set_new(object, "labels", labels);
    if (variable->type == TYPE_BOOLEAN)
        json_object_set_new(object, "boolean", json_true());
    if (variable->is_input)
        json_object_set_new(object, "input", json_true());
    return object;
}

static json_t *indexes_to_json(const size_t *indexes, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, json_integer((json_int_t)indexes[i]));
    return array;
}

static json_t *moves_to_json(const Problem *problem, const Protocol *protocol, size_t p, Digit *state) {
    const Process *process = &problem->processes[p];
    json_t *array = json_array();
    for (uint32_t view = 0; view < process->view_count; view++) {
        Moves moves = table_moves(protocol->tables[p], view);
        for (uint32_t i = 0; i < moves.count; i++) {
            state_set_view(problem, p, view, state);
            json_t *when = values_to_json(problem, process->reads, process->read_count, state);
            state_set_local(problem, p, moves.targets[i], state);
            json_t *set = values_to_json(problem, process->writes, process->write_count, state);
            json_array_append_new(array, json_pack("{s:o, s:o}", "when", when, "set", set));
        }
    }
    return array;
}

static json_t *local_predicates_to_json(const Problem *problem, const Protocol *protocol, size_t p,
                                        Digit *state) {
    const Process *process = &problem->processes[p];
    json_t *object = json_object();
    for (size_t i = 0; i < problem->predicate_count; i++) {
        if (problem->predicates[i].process != p)
            continue;
        json_t *rows = json_array();
        for (uint32_t view = 0; view < process->view_count; view++) {
            state_set_view(problem, p, view, state);
            if (protocol_predicate(problem, protocol, i, state))
                json_array_append_new(rows,
                                      values_to_json(problem, process->reads, process->read_count, state));
        }
        json_object_set_new(object, problem->predicates[i].family, rows);
    }
    return object;
}

// Past this many states, a predicate of the whole state is given as null: its definition is in the .stab
// file.
#define MOST_LISTED_STATES 0x1p20

static json_t *global_predicates_to_json(const Problem *problem, const Protocol *protocol) {
    json_t *object = json_object();
    Digit *state = state_new(problem);
    for (size_t i = 0; i < problem->predicate_count; i++) {
        if (problem->predicates[i].process != NONE)
            continue;
        json_t *rows = problem_state_count(problem) <= MOST_LISTED_STATES ? json_array() : json_null();
        for (bool more = json_is_array(rows); more; more = state_advance(problem, state))
            if (protocol_predicate(problem, protocol, i, state))
                json_array_append_new(rows, state_to_json(problem, state));
        json_object_set_new(object, problem->predicates[i].family, rows);
    }
    free(state);
    return object;
}

json_t *text_to_json(const char *text) {
    json_t *string = json_string(text);
    if (string)
        return string;
    Text clean = {0};
    decode_text(text, strlen(text), &clean);
    string = json_string(text_string(&clean));
    text_release(&clean);
    return string;
}

json_t *protocol_to_json(const Problem *problem, const Protocol *protocol, const char *verdict) {
    json_t *document = json_pack("{s:s, s:i, s:s*, s:s}", "format", "selfstab-protocol", "version", 1, "name",
                                 problem ? problem->name : NULL, "verdict", verdict);
    if (!problem)
        return document;
    json_object_set_new(document, "timing", json_string(timing_names[problem->timing]));
    json_object_set_new(document, "stabilization", json_string(stabilization_names[problem->stabilization]));
    json_object_set_new(document, "topology", json_string(topology_names[problem->topology]));
    json_t *variables = json_array(), *processes = json_array();
    for (size_t v = 0; v < problem->variable_count; v++)
        json_array_append_new(variables, variable_to_json(&problem->variables[v]));
    Digit *state = state_new(problem);
    for (size_t p = 0; p < problem->process_count; p++) {
        const Process *process = &problem->processes[p];
        json_t *object =
            json_pack("{s:o, s:o}", "reads", indexes_to_json(process->reads, process->read_count), "writes",
                      indexes_to_json(process->writes, process->write_count));
        if (protocol) {
            json_object_set_new(object, "moves", moves_to_json(problem, protocol, p, state));
            json_object_set_new(object, "predicates", local_predicates_to_json(problem, protocol, p, state));
        }
        json_array_append_new(processes, object);
    }
    free(state);
    json_object_set_new(document, "variables", variables);
    json_object_set_new(document, "processes", processes);
    if (protocol)
        json_object_set_new(document, "predicates", global_predicates_to_json(problem, protocol));
    return document;
}
