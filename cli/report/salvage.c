// Reads results.csv, which gets a row as soon as each trial ends.
#include "cli/report/salvage.h"

#include "synth/base/text.h"

#include <stdbool.h>
#include <string.h>

// A number or a Boolean where it reads as one, else a string; null if it is empty or is not UTF-8.
static json_t *read_cell(const char **cursor) {
    Text cell = {0};
    bool is_quoted = false;
    const char *c = *cursor;
    for (; *c && (is_quoted || !strchr(",\r\n", *c)); c++)
        if (*c != '"' || (is_quoted && c[1] == '"'))
            text_add_bytes(&cell, *c == '"' ? c++ : c, 1);
        else
            is_quoted = !is_quoted;
    *cursor = c;
    json_t *value = json_loads(text_string(&cell), JSON_DECODE_ANY, NULL);
    if (!value && cell.length)
        value = json_string(text_string(&cell));
    text_release(&cell);
    return value ? value : json_null();
}

// NULL if the line has no end, as when the run was killed while writing it.
static json_t *read_row(const char **cursor) {
    json_t *row = json_array();
    for (bool has_more = true; has_more; *cursor += has_more) {
        json_array_append_new(row, read_cell(cursor));
        has_more = **cursor == ',';
    }
    size_t ending = strspn(*cursor, "\r\n");
    *cursor += ending;
    if (ending)
        return row;
    json_decref(row);
    return NULL;
}

void salvage_trials(const char *table, json_t *trials) {
    json_t *names = read_row(&table);
    for (json_t *row; (row = read_row(&table)); json_decref(row)) {
        json_t *trial = json_object();
        for (size_t i = 0; i < json_array_size(row); i++) {
            const char *name = json_string_value(json_array_get(names, i));
            if (name && !json_is_null(json_array_get(row, i)))
                json_object_set(trial, name, json_array_get(row, i));
        }
        json_array_append_new(trials, trial);
    }
    json_decref(names);
}
