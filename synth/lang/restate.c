// Writes the command line's overrides into the text of a file.
#include "synth/lang/elaborator.h"
#include "synth/lang/graph.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const Spec *spec;
    const Overrides *overrides;
    const Problem *problem;
    Text *out;
    size_t copied; // bytes of the file dealt with
    const Statement *first_symmetric, *first_recovery;
} Restatement;

static void copy_to(Restatement *self, size_t end) {
    text_add_bytes(self->out, self->spec->text.bytes + self->copied, end - self->copied);
    self->copied = end;
}

// Copies what comes before the span and skips the span, for the caller to write what replaces it.
static Text *replace(Restatement *self, Span span) {
    copy_to(self, span.start);
    self->copied = span.end;
    return self->out;
}

// Takes the line too, if nothing else is on it.
static void erase(Restatement *self, Span span) {
    const char *text = self->spec->text.bytes;
    span.end += (span.start == 0 || text[span.start - 1] == '\n') && text[span.end] == '\n';
    replace(self, span);
}

static void restate_parameter(Restatement *self, const Statement *statement) {
    for (size_t i = self->overrides->definition_count; i-- > 0;)
        if (strcmp(self->overrides->definitions[i].name, statement->name) == 0) {
            Span span = {statement->name_span.end, statement->span.end};
            text_format(replace(self, span), " = %" PRId64, self->overrides->definitions[i].value);
            return;
        }
}

static void add_factor(Restatement *self, const Node *node) {
    bool is_atom = node->kind == NODE_NUMBER || node->kind == NODE_NAME;
    text_add(self->out, is_atom ? "" : "(");
    spec_quote(self->spec, node->span, self->out);
    text_add(self->out, is_atom ? "" : ")");
}

// The number of processes, in the file's own terms.
static void add_size(Restatement *self, const Statement *statement) {
    if (statement->argument_count == 0)
        text_format(self->out, "%zu", self->problem->process_count);
    for (size_t i = 0; i < statement->argument_count; i++) {
        text_add(self->out, i ? " * " : "");
        add_factor(self, statement->arguments[i]);
    }
}

static void restate_topology(Restatement *self, const Statement *statement) {
    Topology family = self->problem->topology;
    if ((int)family == statement->choice && !self->spec->graph.path)
        return;
    Text *out = replace(self, statement->span);
    text_format(out, "topology %s%s", topology_names[family], family == TOPOLOGY_GRAPH ? " " : "(");
    if (family == TOPOLOGY_GRAPH) {
        graph_format(&self->spec->graph, out);
        return;
    }
    if (family != TOPOLOGY_GRID && family != TOPOLOGY_TORUS) {
        add_size(self, statement);
    } else if (statement->argument_count == 2) {
        add_factor(self, statement->arguments[0]);
        text_add(out, ", ");
        add_factor(self, statement->arguments[1]);
    } else {
        size_t rows = grid_rows(self->problem->process_count);
        text_format(out, "%zu, ", rows);
        add_size(self, statement);
        if (rows > 1)
            text_format(out, " / %zu", rows);
    }
    text_add(out, ")");
}

// Settings that the file lacks go on lines of their own, after the topology and any comment beside it.
static void add_settings(Restatement *self, const Statement *topology) {
    const Overrides *overrides = self->overrides;
    const Spec *spec = self->spec;
    Text lines = {0};
    if (overrides->has_timing && !spec_statement(spec, STATEMENT_TIMING))
        text_format(&lines, "\ntiming %s", timing_names[overrides->timing]);
    if (overrides->has_stabilization && !spec_statement(spec, STATEMENT_STABILIZATION))
        text_format(&lines, "\nstabilization %s", stabilization_names[overrides->stabilization]);
    if (overrides->symmetric && !spec_statement(spec, STATEMENT_SYMMETRIC))
        text_add(&lines, "\nsymmetric all");
    if (overrides->has_max_recovery && overrides->max_recovery != UNBOUNDED &&
        !spec_statement(spec, STATEMENT_RECOVERY))
        text_format(&lines, "\nrecovery <= %" PRId64, overrides->max_recovery);
    const char *end = spec->text.bytes + topology->span.end, *next = end + strspn(end, " \t");
    if (*next == '#')
        end = next + strcspn(next, "\n");
    copy_to(self, (size_t)(end - spec->text.bytes));
    if (lines.length)
        text_format(self->out, "%s%s", lines.bytes, *end && *end != '\n' ? "\n" : "");
    text_release(&lines);
}

static void restate_statement(Restatement *self, const Statement *statement) {
    const Overrides *overrides = self->overrides;
    StatementKind kind = statement->kind;
    if (kind == STATEMENT_PARAM) {
        restate_parameter(self, statement);
    } else if (kind == STATEMENT_TOPOLOGY) {
        restate_topology(self, statement);
        add_settings(self, statement);
    } else if (kind == STATEMENT_TIMING && overrides->has_timing) {
        text_format(replace(self, statement->span), "timing %s", timing_names[overrides->timing]);
    } else if (kind == STATEMENT_STABILIZATION && overrides->has_stabilization) {
        text_format(replace(self, statement->span), "stabilization %s",
                    stabilization_names[overrides->stabilization]);
    } else if (kind == STATEMENT_SYMMETRIC && overrides->symmetric) {
        if (statement == self->first_symmetric)
            text_add(replace(self, statement->span), "symmetric all");
        else
            erase(self, statement->span);
    } else if (kind == STATEMENT_RECOVERY && overrides->has_max_recovery) {
        if (statement == self->first_recovery && overrides->max_recovery != UNBOUNDED)
            text_format(replace(self, statement->span), "recovery <= %" PRId64, overrides->max_recovery);
        else
            erase(self, statement->span);
    }
}

// A statement that ended with a bracket may have touched the next, and its replacement must not.
static void keep_apart(Restatement *self, const Statement *statement) {
    char next = self->spec->text.bytes[statement->span.end];
    if (self->copied == statement->span.end && next >= 'a' && next <= 'z')
        text_add(self->out, " ");
}

void spec_restate(const Spec *self, const Overrides *overrides, const Problem *problem, Text *out) {
    static const Overrides no_overrides;
    Restatement restatement = {self,
                               overrides ? overrides : &no_overrides,
                               problem,
                               out,
                               0,
                               spec_statement(self, STATEMENT_SYMMETRIC),
                               spec_statement(self, STATEMENT_RECOVERY)};
    if (!spec_statement(self, STATEMENT_PROTOCOL)) {
        copy_to(&restatement, self->statements.items[0]->span.start);
        text_format(out, "protocol %s\n", problem->name);
    }
    for (size_t i = 0; i < self->statements.count; i++) {
        restate_statement(&restatement, self->statements.items[i]);
        keep_apart(&restatement, self->statements.items[i]);
    }
    copy_to(&restatement, self->text.length);
    if (out->bytes[out->length - 1] != '\n')
        text_add(out, "\n");
}
