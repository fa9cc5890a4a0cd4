// The template language.
#include "tests/support/unit.h"

#include "codegen/template.h"

static void expect(const char *source, bool is_markup, const char *json, const char *expected) {
    json_t *values = json_loads(json, 0, NULL);
    assert_non_null(values);
    Text out = {0};
    template_render_text(source, is_markup, values, &out);
    assert_string_equal(text_string(&out), expected);
    text_release(&out);
    json_decref(values);
}

static void sections_repeat_and_see_outer_names(void **unused) {
    (void)unused;
    expect("{{#rows}}{{name}}{{.}}{{^-last}}, {{/-last}}{{/rows}}", false,
           "{\"name\": \"x\", \"rows\": [1, 2.5]}", "x1, x2.5");
    expect("{{#a}}{{#b}}{{absent}}{{/b}}{{/a}}{{^a}}none{{/a}}", false, "{\"a\": [], \"b\": true}", "none");
    expect("a\n  {{#on}}\nb\n  {{/on}}\n{{! note }}\n{{{n}}}", false, "{\"on\": true, \"n\": 3}",
           "a\nb\n{3}");
}

static void values_stay_text(void **unused) {
    (void)unused;
    expect("{{v}}|{{&v}}", true, "{\"v\": \"<a & '{{v}}'>\"}",
           "&#60;a &#38; &#39;{{v}}&#39;&#62;|<a & '{{v}}'>");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sections_repeat_and_see_outer_names),
        cmocka_unit_test(values_stay_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
