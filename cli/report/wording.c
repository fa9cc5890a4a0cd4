// Formats what the templates show.
#include "cli/report/wording.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

Phrase phrase_number(double value) {
    Phrase phrase = {"–"};
    if (isnan(value))
        return phrase;
    if (fabs(value) < 999.5 || fabs(value) > 1e18) {
        snprintf(phrase.text, sizeof phrase.text, "%.3g", value);
        return phrase;
    }
    char digits[24], *out = phrase.text;
    int length = snprintf(digits, sizeof digits, "%.0f", value);
    for (int i = 0; i <= length; i++) {
        if (i > (value < 0) && i < length && (length - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    return phrase;
}

Phrase phrase_duration(double seconds) {
    if (isnan(seconds) || seconds == 0)
        return phrase_number(seconds);
    double factor = seconds < 999.5e-6 ? 1e6 : seconds < 999.5e-3 ? 1e3 : 1;
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.32s\u00a0%s", phrase_number(seconds * factor).text,
             factor == 1e6   ? "µs"
             : factor == 1e3 ? "ms"
                             : "s");
    return phrase;
}

Phrase phrase_linear_bound(const RecordedRun *run) {
    double factor = run->moves_per_process, constant = run->moves_constant;
    Phrase phrase;
    int length =
        snprintf(phrase.text, sizeof phrase.text, "%.16sN", factor == 1 ? "" : phrase_number(factor).text);
    if (constant != 0)
        snprintf(phrase.text + length, sizeof phrase.text - (size_t)length, " %s %.16s",
                 constant < 0 ? "−" : "+", phrase_number(fabs(constant)).text);
    return phrase;
}

json_t *wording_number(double value) {
    return isnan(value) ? json_null() : json_string(phrase_number(value).text);
}

json_t *wording_duration(double seconds) {
    return isnan(seconds) ? json_null() : json_string(phrase_duration(seconds).text);
}

json_t *wording_text(const char *bytes, size_t most) {
    json_t *checked = json_string(bytes);
    Text text = {0};
    size_t characters = 0;
    for (const unsigned char *c = (const unsigned char *)bytes; *c; c++) {
        if ((*c & 0xc0) != 0x80 && characters++ == most) {
            text_add(&text, "…");
            break;
        }
        bool is_control = *c < ' ' && *c != '\n' && *c != '\t';
        if (is_control || (*c >= 0x80 && !checked))
            text_add(&text, "\ufffd");
        else
            text_add_bytes(&text, (const char *)c, 1);
    }
    json_t *string = json_string(text_string(&text));
    text_release(&text);
    json_decref(checked);
    return string;
}

static json_t *describe(const Sample *sample, Phrase (*phrase)(double)) {
    json_t *interval = json_null();
    // Neither moves nor seconds can be negative, so the interval is cut at zero.
    if (!isnan(sample->margin))
        interval = json_sprintf("%s to %s", phrase(fmax(sample->mean - sample->margin, 0)).text,
                                phrase(sample->mean + sample->margin).text);
    return json_pack("{s:s, s:s, s:s, s:s, s:s, s:s, s:o}", "least", phrase(sample->least).text, "median",
                     phrase(sample->median).text, "mean", phrase(sample->mean).text, "p95",
                     phrase(sample_percentile(sample, 95)).text, "p99",
                     phrase(sample_percentile(sample, 99)).text, "greatest", phrase(sample->greatest).text,
                     "interval", interval);
}

static json_t *count_or_null(size_t count) {
    return count ? wording_number((double)count) : json_null();
}

json_t *wording_group(const Group *group) {
    const size_t *outcomes = group->outcomes;
    size_t total = outcomes[RECORDED_RECOVERED] + outcomes[RECORDED_VIOLATED] + outcomes[RECORDED_UNDECIDED];
    json_t *object =
        json_pack("{s:o, s:o, s:b, s:b, s:o, s:o, s:o, s:o, s:o}", "label", wording_text(group->label, 200),
                  "trials", count_or_null(total), "is_single", total == 1, "took_one_move",
                  group->moves.greatest == 1, "moves", describe(&group->moves, phrase_number), "seconds",
                  describe(&group->seconds, phrase_duration), "healing",
                  group->healing_seconds.greatest > 0 ? describe(&group->healing_seconds, phrase_duration)
                                                      : json_null(),
                  "mean_lambda", wording_number(group->lambda.mean), "mean_expected",
                  wording_number(group->expected_steps.mean));
    for (size_t i = 0; i < LENGTH(group->outcomes); i++)
        json_object_set_new(object, recorded_outcome_names[i], count_or_null(outcomes[i]));
    return object;
}

static json_t *shell_word(const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=:,./@%";
    const char *quote = !*word || word[strspn(word, plain)] ? "'" : "";
    Text text = {0};
    text_add(&text, quote);
    for (; *word; word++)
        if (*word == '\'')
            text_add(&text, "'\\''");
        else
            text_add_bytes(&text, word, 1);
    text_add(&text, quote);
    json_t *quoted = wording_text(text_string(&text), SIZE_MAX);
    text_release(&text);
    return quoted;
}

// A seed that was drawn at random is written in, so that the command repeats the faults.
static json_t *describe_command(const json_t *words, const json_t *seed) {
    json_t *command = json_array();
    bool needs_seed = json_is_integer(seed) && json_array_size(words) > 1;
    for (size_t i = 0; i < json_array_size(words); i++) {
        const char *word = json_string_value(json_array_get(words, i));
        needs_seed &= !word || strncmp(word, "--seed", strlen("--seed")) != 0;
        json_array_append_new(command, shell_word(word ? word : ""));
    }
    if (needs_seed)
        json_array_insert_new(command, 2,
                              json_sprintf("--seed %" JSON_INTEGER_FORMAT, json_integer_value(seed)));
    return command;
}

static json_t *describe_list(const json_t *strings) {
    json_t *list = json_array();
    for (size_t i = 0; i < json_array_size(strings); i++)
        if (json_is_string(json_array_get(strings, i)))
            json_array_append_new(list, wording_text(json_string_value(json_array_get(strings, i)), 200));
    return list;
}

json_t *wording_origin(const RecordedRun *run) {
    const json_t *summary = run->summary;
    json_t *seed = json_object_get(summary, "seed");
    json_t *origin = json_pack(
        "{s:o, s:o, s:o, s:o, s:o, s:o, s:O, s:o, s:o, s:b, s:b, s:b, s:o, s:o}", "name",
        wording_text(run->name, 200), "timing", wording_text(run->timing, 40), "stabilization",
        wording_text(run->stabilization, 40), "topology",
        wording_text(field_text(run->protocol, "topology", "graph"), 40), "processes",
        wording_number((double)run->process_count), "command",
        describe_command(json_object_get(summary, "command"), seed), "seed",
        json_is_integer(seed) ? seed : json_null(), "hosts", describe_list(json_object_get(summary, "hosts")),
        "fault_list", describe_list(json_object_get(summary, "faults")), "is_weak", run->is_weak, "is_upper",
        run->lambda_is_upper, "is_interrupted", json_is_true(json_object_get(summary, "interrupted")),
        "lambda", wording_number(run->lambda), "planned",
        wording_number(field_number(summary, "trials_planned")));
    if (!isnan(run->moves_per_process + run->moves_constant))
        json_object_set_new(origin, "linear_bound", json_string(phrase_linear_bound(run).text));
    json_object_set_new(origin, "is_dictated",
                        json_boolean(strcmp(field_text(summary, "schedule", ""), "worst") == 0));
    static const char *const texts[] = {"selfstab", "started", "schedule", "error"};
    for (size_t i = 0; i < LENGTH(texts); i++)
        json_object_set_new(origin, texts[i], wording_text(field_text(summary, texts[i], ""), 2000));
    return origin;
}
