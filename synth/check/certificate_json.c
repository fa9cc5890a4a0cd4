// The stored form of a certificate. docs/all-sizes.md describes it.
#include "synth/check/certificate.h"

#include "synth/model/state.h"

#include <string.h>

#define FORMAT "selfstab-certificate"
enum { VERSION = 1 };

static json_t *numbers_to_json(const int64_t *numbers, size_t count) {
    json_t *array = json_array();
    for (size_t k = 0; k < count; k++)
        json_array_append_new(array, json_integer(numbers[k]));
    return array;
}

// The values of each cell, then null for the border.
static json_t *symbols_to_json(const Chain *chain) {
    json_t *symbols = json_array();
    Digit *digits = state_new(chain->sample);
    for (uint32_t cell = 0; cell < chain->cell_count; cell++) {
        json_t *values = json_array();
        chain_set_cell(chain, digits, 0, cell);
        for (size_t v = 0; v < chain->variables_per_cell; v++)
            json_array_append_new(values, json_integer(chain->sample->variables[v].values[digits[v]]));
        json_array_append_new(symbols, values);
    }
    if (chain->is_line)
        json_array_append_new(symbols, json_null());
    free(digits);
    return symbols;
}

json_t *certificate_to_json(const Certificate *self, const Chain *chain) {
    return json_pack("{s:s, s:i, s:I, s:I, s:o, s:I, s:I, s:o, s:o, s:o}", "format", FORMAT, "version",
                     VERSION, "moves_per_process", (json_int_t)self->moves_per_process, "moves_constant",
                     (json_int_t)self->moves_constant, "symbols", symbols_to_json(chain), "window",
                     (json_int_t)self->window, "unit", (json_int_t)self->unit, "weights",
                     numbers_to_json(self->weights, chain_word_count(chain, self->window)), "ranks",
                     numbers_to_json(self->ranks, chain_word_count(chain, 2)), "heights",
                     numbers_to_json(self->heights, chain_word_count(chain, self->window - 1)));
}

static bool read_number(const json_t *document, const char *field, int64_t *number, Error *error) {
    const json_t *value = json_object_get(document, field);
    *number = json_integer_value(value);
    return json_is_integer(value) || FAIL(error, ERROR_INPUT, "'%s' must be a whole number", field);
}

static bool read_numbers(const json_t *document, const char *field, int64_t *numbers, size_t count,
                         Error *error) {
    const json_t *array = json_object_get(document, field);
    bool is_valid = json_array_size(array) == count;
    for (size_t k = 0; is_valid && k < count; k++) {
        is_valid = json_is_integer(json_array_get(array, k));
        numbers[k] = json_integer_value(json_array_get(array, k));
    }
    return is_valid || FAIL(error, ERROR_INPUT, "'%s' must be a list of %zu whole numbers", field, count);
}

static bool read_header(const json_t *document, const Chain *chain, int64_t *window, Error *error) {
    const char *format = json_string_value(json_object_get(document, "format"));
    int64_t version;
    if (!format || strcmp(format, FORMAT) != 0)
        return FAIL(error, ERROR_INPUT, "it holds no certificate; --certificate --json prints one");
    if (!read_number(document, "version", &version, error) || !read_number(document, "window", window, error))
        return false;
    if (version != VERSION)
        return FAIL(error, ERROR_INPUT, "it has version %lld, and this selfstab reads version %d",
                    (long long)version, VERSION);
    json_t *symbols = symbols_to_json(chain);
    bool is_for_chain = json_equal(symbols, json_object_get(document, "symbols"));
    json_decref(symbols);
    if (!is_for_chain)
        return FAIL(error, ERROR_INPUT, "it is for other domains, or for another topology");
    return (*window > 0 && certificate_fits(chain, (size_t)*window)) ||
           FAIL(error, ERROR_INPUT, "a window of %lld cannot be checked", (long long)*window);
}

Certificate *certificate_from_json(const json_t *document, const Chain *chain, Error *error) {
    int64_t window;
    if (!read_header(document, chain, &window, error))
        return NULL;
    Certificate *self = certificate_new(chain, (size_t)window);
    if (read_number(document, "unit", &self->unit, error) &&
        read_number(document, "moves_per_process", &self->moves_per_process, error) &&
        read_number(document, "moves_constant", &self->moves_constant, error) &&
        read_numbers(document, "weights", self->weights, chain_word_count(chain, self->window), error) &&
        read_numbers(document, "ranks", self->ranks, chain_word_count(chain, 2), error) &&
        read_numbers(document, "heights", self->heights, chain_word_count(chain, self->window - 1), error))
        return self;
    certificate_free(self);
    return NULL;
}
