// What the words of --fault mean together.
#include "tests/support/unit.h"

#include "runtime/faultd/recipe.h"
#include "synth/base/text.h"

#include <string.h>

// The kinds and amounts of each recipe; or the error.
static void assert_menu(bool has_state, const char *const *options, const char *expected) {
    size_t count = 0;
    while (options[count])
        count++;
    Menu menu = {0};
    Error error = {0};
    Text text = {0};
    bool ok = menu_read(&menu, options, count, has_state, &error) && menu_fits(&menu, 4, &error);
    for (size_t i = 0; ok && i < menu.recipes.count; i++) {
        const Recipe *recipe = &menu.recipes.items[i];
        text_format(&text, "%s[%s]", i ? " " : "", recipe->label);
        for (FaultKind kind = 0; kind < FAULT_KINDS; kind++)
            if (recipe->has[kind])
                text_format(&text, " %s=%g", fault_name(kind), recipe->amount[kind]);
    }
    if (ok || !strstr(error.message, expected))
        assert_string_equal(ok ? text_string(&text) : error.message, expected);
    text_release(&text);
    menu_release(&menu);
}

#define FAULTS(...) ((const char *const[]){__VA_ARGS__, NULL})

static void faults_that_change_no_variable_get_a_start(void **unused) {
    (void)unused;
    assert_menu(false, FAULTS(NULL), "[corrupt:all] corrupt=inf");
    assert_menu(false, FAULTS("pause", "second"),
                "[pause] corrupt=inf pause=20 [second] corrupt=inf second=1");
    assert_menu(false, FAULTS("kill", "scramble:2"), "[kill] kill=1 [scramble:2] scramble=2");
    assert_menu(false, FAULTS("corrupt:0+partition:oneway:.5"),
                "[corrupt:0+partition:oneway:.5] corrupt=0 partition:oneway=0.5");
    assert_menu(true, FAULTS(NULL), "[state] state=0");
    assert_menu(true, FAULTS("kill", "worst"), "[kill] state=0 kill=1 [worst] worst=0");
}

static void weather_alone_joins_every_trial(void **unused) {
    (void)unused;
    assert_menu(false, FAULTS("drop:0.5", "kill", "worst"),
                "[kill+drop:0.5] kill=1 drop=0.5 [worst+drop:0.5] worst=0 drop=0.5");
    assert_menu(false, FAULTS("drop:0.5", "delay:2"), "[drop:0.5+delay:2] corrupt=inf drop=0.5 delay=2");
    assert_menu(false, FAULTS("drop:0.1", "drop:0.2"),
                "[drop:0.1] corrupt=inf drop=0.1 [drop:0.2] corrupt=inf drop=0.2");
}

static void mistakes_are_named(void **unused) {
    (void)unused;
    static const char *const cases[][2] = {
        {"", "there is no fault ''"},
        {"kill+", "there is no fault ''"},
        {"flood:3", "the kinds are corrupt, worst"},
        {"partiton", "did you mean 'partition'?"},
        {"partition:one-way", "is partition:oneway"},
        {"corrupt:", "a number of processes"},
        {"corrupt:-1", "a number of processes"},
        {"corrupt:1.5", "a number of processes"},
        {"corrupt:inf", "a number of processes"},
        {"kill:5", "only 4 processes"},
        {"drop", "a chance"},
        {"drop:nan", "a chance"},
        {"drop:1", "no message would ever arrive"},
        {"delay:5ms", "takes milliseconds"},
        {"pause:600001", "up to 600000"},
        {"worst:1", "takes no argument"},
        {"state", "--state"},
        {"corrupt+worst", "one start"},
        {"kill+kill", "one kill"},
        {"partition+partition:oneway", "one partition"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_menu(false, FAULTS(cases[i][0]), cases[i][1]);
    assert_menu(true, FAULTS("corrupt:1"), "--state has no effect");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_that_change_no_variable_get_a_start),
        cmocka_unit_test(weather_alone_joins_every_trial),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
