// Limits, headings and legitimacy for every export.
#include "codegen/export/common.h"

#include "synth/model/state.h"

bool export_allows(double count, double most, const char *things, const char *task, Error *error) {
    return count <= most || FAIL(error, ERROR_LIMIT,
                                 "%s takes at most %.0f %s, and this needs %.10g; lower a parameter with -D",
                                 task, most, things, count);
}

bool export_may_go_on(const Export *self, const Text *out, Error *error) {
    if (out->length > EXPORT_MOST_BYTES)
        return FAIL(error, ERROR_LIMIT,
                    "the export would pass the limit of %zu MB; lower a parameter with -D",
                    EXPORT_MOST_BYTES >> 20);
    return budget_allows(self->budget, error);
}

bool export_is_legitimate(const Export *self, const Digit *state, bool *is_legitimate, Error *error) {
    const Problem *problem = self->problem;
    if (problem_has_implicit_legitimacy(problem))
        return self->judge(self->context, state, is_legitimate, error);
    *is_legitimate =
        !problem->legitimate || protocol_evaluate(problem, self->protocol, problem->legitimate, state);
    return true;
}

json_t *export_string(Text *text) {
    json_t *string = json_stringn_nocheck(text_string(text), text->length);
    text_release(text);
    return string;
}

json_t *export_quote(const char *statement, const char *binders) {
    Text text = {0};
    text_add(&text, statement);
    if (*binders)
        text_format(&text, "  (%s)", binders);
    // Nothing may end a comment or a quoted string, or join the next line to it.
    for (size_t i = 0; i < text.length; i++)
        if ((unsigned char)text.bytes[i] < ' ' || text.bytes[i] == '\\' || text.bytes[i] == '"')
            text.bytes[i] = ' ';
    return export_string(&text);
}

json_t *export_heading(const Problem *problem) {
    const char *timing = timing_names[problem->timing];
    const char *stabilization = stabilization_names[problem->stabilization];
    json_t *heading = json_pack("{s:o, s:s, s:s, s:s, s:b, s:b}", "protocol", export_quote(problem->name, ""),
                                "version", SELFSTAB_VERSION, "timing", timing, "stabilization", stabilization,
                                timing, true, stabilization, true);
    if (problem->max_recovery != UNBOUNDED)
        json_object_set_new(heading, "bound", json_integer(problem->max_recovery));
    return heading;
}

json_t *export_values(const Problem *problem, const size_t *variables, size_t count, const Digit *state) {
    Text text = {0};
    for (size_t i = 0; i < count; i++) {
        size_t v = variables ? variables[i] : i;
        text_add(&text, i ? " " : "");
        variable_format(&problem->variables[v], state[v], &text);
    }
    return export_string(&text);
}
