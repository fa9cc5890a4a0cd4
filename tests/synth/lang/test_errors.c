// Each mistake gets its place and a message that names the cause. In the texts, `@` marks the place.
#include "tests/support/unit.h"
#include "tests/synth/lang/attempt.h"

#include <string.h>

#define RING "param N = 4 topology ring(N) var x[i] : 0..2\n"

typedef struct {
    const char *text, *message;
} Mistake;

static void check(const Mistake *mistakes, size_t count) {
    size_t wrong = 0;
    for (const Mistake *mistake = mistakes; mistake < mistakes + count; mistake++) {
        size_t line = 1, column = 1;
        const char *mark = mistake->text;
        for (; *mark != '@'; mark++) {
            line += *mark == '\n';
            column = *mark == '\n' ? 1 : column + ((*mark & 0xC0) != 0x80);
        }
        char *text = string_format("%.*s%s", (int)(mark - mistake->text), mistake->text, mark + 1);
        char *place = string_format("test.stab:%zu:%zu", line, column);
        Error error = {0};
        Problem *problem = attempt(text, NULL, NULL, &error);
        if (problem || strcmp(error.place, place) != 0 || !strstr(error.message, mistake->message)) {
            print_error("%s\ngave %s: %s\n", mistake->text, error.place, error.message);
            wrong++;
        }
        problem_free(problem);
        free(text);
        free(place);
    }
    assert_int_equal(wrong, 0);
}

static void syntax(void **unused) {
    (void)unused;
    static const Mistake mistakes[] = {
        {"@", "is empty"},
        {"@var x[i] : bool", "no topology"},
        {"@topology ring(3)", "no variables"},
        {RING "@topology line(3)", "already a 'topology' statement, on line 1"},
        {RING "legitimate x[0] @= 1", "write '=='"},
        {RING "action i: true -> x[i] @= 1", "write ':='"},
        {RING "action i: true => x[i] @:= 1", "no '->'"},
        {RING "require x[0] == 0 @-> x[1] == 0", "write '=>'"},
        {RING "@Require true", "written 'require'"},
        {RING "require @Forall i: true", "written 'forall'"},
        {RING "require true @AND true", "written 'and'"},
        {RING "require @True", "written 'true'"},
        {RING "require @Count(i: true) == 1", "written 'count'"},
        {RING "require @Enabled(0)", "written 'enabled'"},
        {RING "require @f enabled(0)", "written 'F'"},
        {RING "@requier true", "did you mean 'require'"},
        {RING "timing @Synchronous", "did you mean 'synchronous'"},
        {"topology @rign(3)", "did you mean 'ring'"},
        {RING "require (true@\nrequire true", "expected ')' before the next statement"},
        {RING "require true and@  # nothing\n", "the file ends here"},
        {RING "require 0 < x[0] @< 2", "do not chain"},
        {RING "require true@;", "ends where the next begins"},
        {RING "@// note", "starts with '#'"},
        {RING "require ∀ i: true @& true", "write 'and'"},
        {RING "require x[0] @mod 2 == 0", "write '%'"},
        {RING "require enabled(0) @W enabled(1)", "for weak until"},
        {RING "param W = 3 recovery <= W @)", "not ')'"},
        {RING "require @always true", "write 'G'"},
        {RING "require true @xor true", "write '!='"},
        {RING "require @all i: true", "write 'forall'"},
        {RING "require @cout(i: true) == 1", "only count, sum"},
        {RING "require @x_0 == 1", "did you mean 'x[0]'"},
        {RING "var y[@N] : 0..N", "name the process, not a size"},
        {RING "input y[@N] : bool read by {N - 1}", "write 'y[i]'"},
        {RING "symmetric@", "such as 'all', but the file ends"},
        {RING "var y[i] : @int", "write a range"},
        {RING "@\033[1mrequire true", "colour code"},
        {RING "var @é[i] : bool", "ASCII"},
        {RING "param @F = 1", "temporal operator"},
        {RING "var m[i] : enum {T, @U}", "temporal operator"},
        {RING "var @all[i] : bool", "keyword"},
        {RING "var @input[i] : bool", "keyword"},
        {RING "let @left(i) = i", "built in"},
        {RING "param M = @99999999999999999999", "too large"},
        {"topology graph @\"net.dot", "no closing"},
        {"topology graph { 0 -- @a }", "number of a process"},
        {"var x[i] : bool @topology graph \"absent.dot\"", "cannot read 'absent.dot'"},
    };
    check(mistakes, LENGTH(mistakes));
}

static void names_and_types(void **unused) {
    (void)unused;
    static const Mistake mistakes[] = {
        {RING "var colour[i] : bool require @color[0]", "did you mean 'colour'"},
        {RING "require x[@i] == 0", "unknown name 'i'"},
        {RING "require @x == 0", "write x[i]"},
        {RING "param @x = 1", "already declared, as a variable on line 1"},
        {RING "var @x[i in {0}] : 0..1", "x[0] is already declared"},
        {RING "var m[i] : enum {a, @a}", "listed twice"},
        {RING "let f(a) = a require @f(1, 2)", "takes 1 argument"},
        {RING "let a = b let b = @a", "in terms of itself"},
        {RING "param A = @A + 1", "in terms of itself"},
        {RING "predicate p[i] define p[i] = @p[left(i)]", "in terms of itself"},
        {RING "define @p[i] = true", "not a predicate"},
        {RING "require @x[0]", "do not mix"},
        {RING "require 1 + @true == 2", "do not mix"},
        {RING "var b[i] : bool action i: true -> b[i] := @1", "do not mix"},
        {RING "var m[i] : enum {a, b} require m[0] == @0", "expected an enum label"},
        {RING "var m[i] : enum {a, b} var n[i] : enum {c} require m[0] == @c", "another enum"},
        {RING "let f(a) = @a + 1 require f(true) == 1", "do not mix"},
        {RING "symmetric @0", "a set is written"},
        {RING "legitimate @F x[0] == 0", "temporal"},
        {RING "require count(i: @X enabled(i)) == 1", "temporal"},
        {RING "let later(p) = F p action i: @later(true) -> x[i] := 0", "temporal"},
        {RING "require not @somewhere true", "top of a 'require'"},
        {RING "everywhere @somewhere true", "top of a 'require'"},
        {RING "require somewhere @F true", "temporal"},
        {RING "param M = @x[0]", "a parameter cannot depend on the state"},
        {RING "var y[i] : 0..@x[i]", "a domain cannot depend on the state"},
        {"topology ring(@count(i: true)) var x[i] : bool", "cannot depend on its processes"},
    };
    check(mistakes, LENGTH(mistakes));
}

static void meaning(void **unused) {
    (void)unused;
    static const Mistake mistakes[] = {
        {"topology ring(@0) var x[i] : bool", "at least one process"},
        {RING "var y[i] : @1..0", "is empty"},
        {RING "recovery <= @-1", "negative"},
        {RING "legitimate forall i: @x[i-1] < x[i]", "index -1 is out of range"},
        {RING "legitimate @x[x[0] + 2] == 0", "index 4 is out of range"},
        {RING "legitimate 1 / @x[1] == 0", "division by zero (when x[1] = 0)"},
        {RING "require x[0] != 0 => X 1 / @x[0] == 1", "division by zero"},
        {RING "legitimate @min(j in {}: j) == 0", "no minimum"},
        {RING "legitimate @x[0] * 2000000000000000000 > 0", "overflow"},
        {RING "var y[i in {0}] : bool legitimate @y[1]", "there is no y[1]"},
        {RING "action i in @1..N: none", "no process 4"},
        {RING "action i: @x[(i + 2) % N] == 0 -> x[i] := 0", "process 0 cannot read x[2]"},
        {RING "action i: @x[x[i]] == 0 -> x[i] := 0", "cannot read x[2]"},
        {RING "var y[i] : bool read by {} action i: @y[left(i)] -> x[i] := 0", "cannot read y[3]"},
        {RING "action i: true -> @x[left(i)] := 0", "cannot write x[3]"},
        {RING "input y[i] : bool action i: true -> @y[i] := true", "is an input"},
        {RING "action i: true -> x[i] := 0, @x[i] := 1", "twice"},
        {RING "action i: true -> x[i] := @x[i] + 1",
         "the value 3, which is outside its domain (when x[0] = 2"},
        {RING "action i: @enabled(i) -> x[i] := 0", "cannot depend on enabled(0)"},
        {RING "predicate p[i] action i: @p[i] -> x[i] := 0", "unknown predicate p[0]"},
        {RING "predicate p[i] define p[i] = enabled(i) action i: @p[i] -> x[i] := 0", "enabled(0)"},
        {RING "predicate p[i] define p[i] = @enabled(left(i))", "only on what it reads"},
        {RING "predicate p[i] define p[i] = true define @p[i in {1}] = false", "p[1] is already defined"},
        {RING "action i: none @action i in {2}: true -> x[i] := 0", "both an action and 'none'"},
        {"topology line(3) var x[i] : bool @symmetric all", "processes 0 and 1 cannot be symmetric"},
        {"topology complete(4) var p[i] : nbrs(i) @symmetric all", "do not lead to the same ports"},
        {"topology ring(4) var p[i] : i..i+1 @symmetric all", "their domains differ"},
        {"topology ring(4) var p[i] : nbrs(i) union {i} symmetric all\n@action i: true -> p[i] := min(j in "
         "nbrs(i): j)",
         "different moves"},
        {RING "symmetric {0, 1} @symmetric {1, 2}", "already in a symmetry class"},
        {RING "symmetric all\n@action i: true -> x[i] := i % 2", "processes 0 and 1 are symmetric, but"},
        {RING "symmetric all predicate p[i] define p[i] = @x[i] == i", "p[1] is defined unlike p[0]"},
    };
    check(mistakes, LENGTH(mistakes));
}

static void limits(void **unused) {
    (void)unused;
    static const Mistake mistakes[] = {
        {"@topology ring(2000000000) var x[i] : bool", "limit on processes"},
        {"@topology grid(2000000000000, 2000000000000) var x[i] : bool", "limit on processes"},
        {"topology graph { 0 -- @2000000000 }", "limit on processes"},
        {"@topology complete(60000) var x[i] : bool", "limit on links"},
        {"topology ring(3) var x[i] : @0..2000000000", "limit for a domain"},
        {"topology ring(3) var x[i] : @{3000000000}", "32 bits"},
        {"topology complete(30) @var x[i] : bool", "limit on views"},
        {RING "require forall k in @0..2000000000: true", "binder's set"},
        {"topology ring(400) var x[i] : bool require @forall i: exists j: forall k: x[i] or x[j] or x[k]",
         "limit of 33554432 steps"},
        {"topology ring(6000) var x[i] : bool require @sum(i: count(j: x[i] == x[j])) > 0",
         "on course to pass the limit of 2097152 different terms"},
        {RING "require @forall i in 0..99999: forall j in 0..i: i + j >= 0", "on course to pass the limit"},
    };
    check(mistakes, LENGTH(mistakes));
}

static void refuse_repeated(const char *opening, const char *closing, size_t count, const char *message) {
    Text text = {0};
    text_add(&text, RING "let twice(a) = a and not a\nrequire ");
    for (size_t i = 0; i < 2 * count + 1; i++)
        text_add(&text, i < count ? opening : i == count ? "enabled(0)" : closing);
    Error error = {0};
    assert_null(attempt(text.bytes, NULL, NULL, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_non_null(strstr(error.message, message));
    assert_true(strlen(error.excerpt) < 500);
    text_release(&text);
}

static void nesting_is_limited(void **unused) {
    (void)unused;
    static const char *const openings[] = {
        "(", "not ", "-", "x[", "{", "forall i: ", "forall i in ", "if ", "true U ", "twice(", "1 == not "};
    for (size_t i = 0; i < LENGTH(openings); i++)
        refuse_repeated(openings[i], "", 20000, "limit on nesting");
    refuse_repeated("twice(", ")", 60, "size of a formula");
}

// Forty abbreviations, each made of the one before by `step`, in which # stands for that one.
static Problem *attempt_layers(const char *step, const char *formula, Error *error) {
    Text text = {0};
    text_add(&text, RING "let a0(v) = x[0] != v\n");
    for (int level = 1; level <= 40; level++) {
        text_format(&text, "let a%d(v) = ", level);
        for (const char *at = step; *at; at++)
            if (*at == '#')
                text_format(&text, "a%d", level - 1);
            else
                text_add_bytes(&text, at, 1);
        text_add(&text, "\n");
    }
    text_format(&text, "let long = forall i in 0..799: forall j in 0..799: i + j >= 0\nrequire %s", formula);
    Problem *problem = attempt(text.bytes, NULL, NULL, error);
    text_release(&text);
    return problem;
}

static void abbreviations_that_double_are_refused_early(void **unused) {
    (void)unused;
    Error error = {0};
    assert_null(attempt_layers("#(2 * v) and #(2 * v + 1)", "a40(1)", &error));
    assert_non_null(strstr(error.message, "on course to pass the limit of 33554432 steps"));
    assert_string_equal(error.excerpt, "require a40(1)\n        ^");
}

static void a_branch_that_is_not_taken_counts_for_nothing(void **unused) {
    (void)unused;
    Problem *problem = attempt_layers("if v > 0 then #(v - 1) else #(v)", "long and a40(9)", &(Error){0});
    assert_non_null(problem);
    problem_free(problem);
}

static void an_error_shows_its_line(void **unused) {
    (void)unused;
    Error error = {0};
    assert_null(attempt(RING "\trequire ¬ y  # why\r\n", NULL, NULL, &error));
    assert_string_equal(error.excerpt, "\trequire ¬ y  # why\n\t          ^");
}

static void a_definition_must_name_a_parameter(void **unused) {
    (void)unused;
    Error error = {0};
    assert_null(attempt(RING, &(Overrides){.definition_count = 1, .definitions = &(Definition){"n", 3}}, NULL,
                        &error));
    assert_non_null(strstr(error.message, "no parameter 'n'; did you mean 'N'?"));
    assert_null(attempt(RING, &(Overrides){.definition_count = 1, .definitions = &(Definition){"x", 3}}, NULL,
                        &error));
    assert_non_null(strstr(error.message, "its parameters are N"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(syntax),
        cmocka_unit_test(names_and_types),
        cmocka_unit_test(meaning),
        cmocka_unit_test(limits),
        cmocka_unit_test(nesting_is_limited),
        cmocka_unit_test(abbreviations_that_double_are_refused_early),
        cmocka_unit_test(a_branch_that_is_not_taken_counts_for_nothing),
        cmocka_unit_test(an_error_shows_its_line),
        cmocka_unit_test(a_definition_must_name_a_parameter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
