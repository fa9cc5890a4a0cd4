// Prints states.
#include "cli/state_table.h"

#include "synth/model/state.h"
#include "synth/model/step.h"

#include <string.h>

static int column_width(const Variable *variable) {
    size_t width = strlen(variable->name);
    Text value = {0};
    for (Digit digit = 0; digit < variable->size; digit++) {
        // Of integers, the widest is at one end.
        if (variable->type == TYPE_INTEGER && digit == 1)
            digit = variable->size - 1;
        text_clear(&value);
        variable_format(variable, digit, &value);
        width = value.length > width ? value.length : width;
    }
    text_release(&value);
    return (int)width;
}

static void print_line(const StateTable *self, Text *line) {
    int length = (int)line->length;
    while (length > 0 && line->bytes[length - 1] == ' ')
        length--;
    if (self->is_note)
        terminal_note(self->terminal, "%.*s", length, text_string(line));
    else
        terminal_print(self->terminal, "%.*s\n", length, text_string(line));
    text_release(line);
}

void state_table_start(StateTable *self, Terminal *terminal, const Problem *problem, bool is_note) {
    *self = (StateTable){terminal, problem, is_note, NEW(int, problem->variable_count)};
    Text line = {0};
    text_add(&line, "  step ");
    for (size_t v = 0; v < problem->variable_count; v++) {
        self->widths[v] = column_width(&problem->variables[v]);
        text_format(&line, " %*s ", self->widths[v], problem->variables[v].name);
    }
    text_add(&line, problem->timing == TIMING_ASYNCHRONOUS ? " mover" : " movers");
    print_line(self, &line);
}

void state_table_row(const StateTable *self, size_t step, const Digit *state, const Digit *next,
                     const char *remark) {
    const Problem *problem = self->problem;
    bool has_colour = self->is_note ? self->terminal->colours_notes : self->terminal->colours_output;
    Text line = {0}, cell = {0};
    text_format(&line, "%6zu ", step);
    for (size_t v = 0; v < problem->variable_count; v++) {
        text_clear(&cell);
        variable_format(&problem->variables[v], state[v], &cell);
        bool changes = next && next[v] != state[v];
        text_format(&line, changes && has_colour ? UNSURE(" %*s%c") : " %*s%c", self->widths[v],
                    text_string(&cell), changes ? '*' : ' ');
    }
    text_clear(&cell);
    for (size_t p = 0; next && p < problem->process_count; p++)
        if (step_moves(problem, p, state, next))
            text_format(&cell, "%s%zu", cell.length ? "," : "", p);
    text_format(&line, " %-6s %s", text_string(&cell), remark ? remark : "");
    text_release(&cell);
    print_line(self, &line);
}

void state_table_release(StateTable *self) {
    free(self->widths);
    self->widths = NULL;
}

void state_format(const Problem *problem, const Digit *state, Text *out) {
    size_t declarations = 0;
    for (size_t v = 0; v < problem->variable_count; v++)
        if (problem->variables[v].declaration >= declarations)
            declarations = problem->variables[v].declaration + 1;
    const char *separator = "";
    for (size_t declaration = 0; declaration < declarations; declaration++) {
        size_t members = 0, written = 0;
        for (size_t v = 0; v < problem->variable_count; v++)
            members += problem->variables[v].declaration == declaration;
        // A variable that only some processes have is named in full, since its place says nothing.
        bool is_everywhere = members == problem->process_count;
        for (size_t v = 0; v < problem->variable_count; v++) {
            const Variable *variable = &problem->variables[v];
            if (variable->declaration != declaration)
                continue;
            if (written++ == 0 || !is_everywhere)
                text_format(out, "%s%s =", separator, is_everywhere ? variable->family : variable->name);
            text_add(out, " ");
            variable_format(variable, state[v], out);
            separator = ", ";
        }
    }
}
