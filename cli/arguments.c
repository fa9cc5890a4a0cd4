// Options, their values, and suggestions when either is mistyped.
#include "cli/arguments.h"

#include "synth/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

bool parse_integer(const char *text, int64_t *value) {
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return end != text && *end == '\0' && errno == 0 && !isspace((unsigned char)*text);
}

static int find_choice(const Option *option, const char *value) {
    for (int i = 0; option->choices[i]; i++)
        if (strcmp(option->choices[i], value) == 0)
            return i;
    return -1;
}

static bool reject_choice(const Option *option, const char *value, Error *error) {
    Text list = {0};
    size_t count = 0;
    for (; option->choices[count]; count++)
        text_format(&list, "%s%s",
                    count == 0                   ? ""
                    : option->choices[count + 1] ? ", "
                                                 : " or ",
                    option->choices[count]);
    const char *nearest = string_nearest(value, option->choices, count);
    text_format(&list, ", not '%s'", value);
    if (nearest)
        text_format(&list, "; did you mean '%s'?", nearest);
    error_set(error, ERROR_INPUT, "--%s takes %s", option->name, text_string(&list));
    text_release(&list);
    return false;
}

static bool check_value(const Option *option, const char *value, Error *error) {
    if (option->choices)
        return find_choice(option, value) >= 0 || reject_choice(option, value, error);
    if (option->kind == VALUE_TEXT || option->kind == VALUE_PATH)
        return *value || FAIL(error, ERROR_INPUT, "--%s needs a value: %s", option->name, option->value);
    char *end;
    int64_t integer;
    double number = strtod(value, &end);
    bool is_number = option->kind == VALUE_INTEGER ? parse_integer(value, &integer) : end != value && !*end;
    if (is_number && number >= option->least && number <= option->most)
        return true;
    return FAIL(error, ERROR_INPUT, "--%s takes a %s from %.19g to %.19g, not '%s'", option->name,
                option->kind == VALUE_INTEGER ? "whole number" : "number", option->least, option->most,
                value);
}

// Finds the option that `word` starts with, and the value that is joined to it, if any.
static const Option *find_option(const Option *const *groups, const char *word, const char **joined) {
    size_t length = strcspn(word + 2, "=");
    for (; *groups; groups++)
        for (const Option *option = *groups; option->name; option++) {
            if (word[1] == '-' && strlen(option->name) == length &&
                strncmp(option->name, word + 2, length) == 0) {
                *joined = word[2 + length] ? word + 3 + length : NULL;
                return option;
            }
            if (word[1] == option->letter && (option->value || !word[2])) {
                *joined = word[2] ? word + 2 : NULL;
                return option;
            }
        }
    return NULL;
}

static bool reject_option(const Option *const *groups, const char *command, const char *word, Error *error) {
    VECTOR(const char *) names = {0};
    for (; *groups; groups++)
        for (const Option *option = *groups; option->name; option++)
            PUSH(names, option->name);
    const char *start = word + strspn(word, "-");
    char *name = string_format("%.*s", (int)strcspn(start, "="), start);
    const char *nearest = string_nearest(name, names.items, names.count);
    if (nearest)
        error_set(error, ERROR_INPUT, "%s has no option '%s'; did you mean '--%s'?", command, word, nearest);
    else
        error_set(error, ERROR_INPUT, "%s has no option '%s'; see 'selfstab %s --help'", command, word,
                  command);
    free(name);
    free(names.items);
    return false;
}

bool arguments_parse(Arguments *self, int word_count, char *const *words, const Option *const *groups,
                     Error *error) {
    *self = (Arguments){.word_count = word_count, .words = words};
    bool only_operands = false;
    for (int i = 2; i < word_count; i++) {
        const char *word = words[i], *value;
        if (only_operands || word[0] != '-' || word[1] == '\0') {
            PUSH(self->operands, word);
            continue;
        }
        if (strcmp(word, "--") == 0) {
            only_operands = true;
            continue;
        }
        const Option *option = find_option(groups, word, &value);
        if (!option)
            return reject_option(groups, words[1], word, error);
        if (!option->value && value)
            return FAIL(error, ERROR_INPUT, "--%s takes no value", option->name);
        if (option->value && !value) {
            if (++i == word_count)
                return FAIL(error, ERROR_INPUT, "%s needs a value: %s", word, option->value);
            value = words[i];
        }
        if (value && !check_value(option, value, error))
            return false;
        PUSH(self->settings, (Setting){option, value});
    }
    return true;
}

void arguments_release(Arguments *self) {
    free(self->operands.items);
    free(self->settings.items);
    *self = (Arguments){0};
}

static const Setting *last_setting(const Arguments *self, const char *name) {
    for (size_t i = self->settings.count; i-- > 0;)
        if (strcmp(self->settings.items[i].option->name, name) == 0)
            return &self->settings.items[i];
    return NULL;
}

bool arguments_has(const Arguments *self, const char *name) {
    return last_setting(self, name) != NULL;
}

const char *arguments_text(const Arguments *self, const char *name, const char *otherwise) {
    const Setting *setting = last_setting(self, name);
    return setting ? setting->value : otherwise;
}

int64_t arguments_integer(const Arguments *self, const char *name, int64_t otherwise) {
    const Setting *setting = last_setting(self, name);
    return setting ? strtoll(setting->value, NULL, 10) : otherwise;
}

double arguments_real(const Arguments *self, const char *name, double otherwise) {
    const Setting *setting = last_setting(self, name);
    return setting ? strtod(setting->value, NULL) : otherwise;
}

int arguments_choice(const Arguments *self, const char *name, int otherwise) {
    const Setting *setting = last_setting(self, name);
    return setting ? find_choice(setting->option, setting->value) : otherwise;
}

const char *arguments_each(const Arguments *self, const char *name, size_t index) {
    for (size_t i = 0; i < self->settings.count; i++)
        if (strcmp(self->settings.items[i].option->name, name) == 0 && index-- == 0)
            return self->settings.items[i].value;
    return NULL;
}
