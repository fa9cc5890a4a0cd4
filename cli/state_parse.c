// Reads values one by one, and names the first that is wrong.
#include "cli/state_parse.h"

#include "cli/arguments.h"
#include "synth/model/state.h"

#include <string.h>

// Accepts a value as the language writes it, or as JSON documents do.
static bool read_value(const Variable *variable, const char *word, Digit *digit) {
    bool is_true = strcmp(word, "true") == 0;
    if (variable->type == TYPE_BOOLEAN && (is_true || strcmp(word, "false") == 0))
        return variable_digit(variable, is_true, digit);
    for (*digit = 0; variable->type == TYPE_ENUM && *digit < variable->size; ++*digit)
        if (strcmp(word, variable->labels[*digit]) == 0)
            return true;
    int64_t value;
    return parse_integer(word, &value) && variable_digit(variable, value, digit);
}

static bool refuse_value(const Variable *variable, const char *word, Error *error) {
    enum { VALUES_SHOWN = 8 };
    Text values = {0};
    for (Digit digit = 0; digit < variable->size; digit++)
        if (digit + 1 < VALUES_SHOWN || digit + 1 == variable->size) {
            text_add(&values, digit == 0 ? "" : digit >= VALUES_SHOWN ? ", ..., " : ", ");
            variable_format(variable, digit, &values);
        }
    error_set(error, ERROR_INPUT, "--state: '%s' is not a value of %s, which is one of %s", word,
              variable->name, text_string(&values));
    text_release(&values);
    return false;
}

bool state_parse(const Problem *problem, const char *text, Digit *state, Error *error) {
    static const char separators[] = ", \t\n[]";
    char *words = memory_string(text), *rest = NULL;
    size_t count = 0;
    bool ok = true;
    for (char *word = strtok_r(words, separators, &rest); ok && word;
         word = strtok_r(NULL, separators, &rest)) {
        if (count < problem->variable_count)
            ok = read_value(&problem->variables[count], word, &state[count]) ||
                 refuse_value(&problem->variables[count], word, error);
        count++;
    }
    free(words);
    if (ok && count != problem->variable_count)
        return FAIL(
            error, ERROR_INPUT,
            "--state needs %zu values, for %s to %s by process and then in order of declaration, but has %zu",
            problem->variable_count, problem->variables[0].name,
            problem->variables[problem->variable_count - 1].name, count);
    return ok;
}
