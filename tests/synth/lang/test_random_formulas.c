// Random formulas, against a direct interpreter that knows nothing of flat expressions. A formula must be
// refused exactly when some state makes it fail, and must otherwise have the interpreter's value in every
// state.
#include "synth/model/protocol.h"
#include "synth/model/state.h"
#include "tests/support/unit.h"
#include "tests/synth/lang/attempt.h"

enum { PROCESSES = 3, STATES = 64, FORMULAS = 3000, DEEPEST = 5 };

// A formula is a seed. Each walk from it makes the same choices, prints the text, and evaluates it in `x`.
// Operands that evaluation skips are walked too, but not `live`.
typedef struct {
    Random random;
    Text text;
    const int32_t *x;
    int64_t bound[2 * DEEPEST];
    size_t binders;
    bool failed;
} Walk;

static int64_t integer(Walk *walk, int depth, bool live);
static bool boolean(Walk *walk, int depth, bool live);

static uint64_t pick(Walk *walk, int depth, uint64_t leaves, uint64_t all) {
    return random_below(&walk->random, depth > 0 ? all : leaves);
}

// Says `before`, then an integer.
static int64_t after(Walk *walk, const char *before, int depth, bool live) {
    text_add(&walk->text, before);
    return integer(walk, depth - 1, live);
}

static bool truth_after(Walk *walk, const char *before, int depth, bool live) {
    text_add(&walk->text, before);
    return boolean(walk, depth - 1, live);
}

static int64_t modulo(int64_t a, int64_t b) {
    return b == 0 ? 0 : (a % b + llabs(b)) % llabs(b);
}

// Members of sets are kept within 0..3 by `% 4`, and so a set is a bit mask.
static unsigned set(Walk *walk, int depth, bool live) {
    unsigned mask = 0;
    text_add(&walk->text, "(");
    uint64_t choice = pick(walk, depth, 4, 7);
    if (choice == 0) {
        text_add(&walk->text, "all");
        mask = 7;
    } else if (choice == 1 || choice == 2) {
        int64_t a = modulo(after(walk, choice == 1 ? "{" : "", depth, live), 4);
        int64_t b = modulo(after(walk, choice == 1 ? " % 4, " : " % 4 .. ", depth, live), 4);
        text_add(&walk->text, choice == 1 ? " % 4}" : " % 4");
        mask = choice == 1 ? 1U << a | 1U << b : ((2U << b) - 1) & ~((1U << a) - 1);
    } else if (choice == 3) {
        int64_t p = after(walk, "nbrs", depth, live);
        walk->failed |= live && (p < 0 || p >= PROCESSES);
        mask = p == 1 ? 5 : 2;
    } else if (choice == 6) {
        bool condition = truth_after(walk, "if ", depth, live);
        text_add(&walk->text, " then ");
        unsigned then = set(walk, depth - 1, live && condition);
        text_add(&walk->text, " else ");
        unsigned otherwise = set(walk, depth - 1, live && !condition);
        mask = condition ? then : otherwise;
    } else {
        mask = set(walk, depth - 1, live);
        text_add(&walk->text, choice == 4 ? " union " : " except ");
        unsigned other = set(walk, depth - 1, live);
        mask = choice == 4 ? mask | other : mask & ~other;
    }
    text_add(&walk->text, ")");
    return mask;
}

typedef enum { FORALL, EXISTS, COUNT, SUM, LEAST, GREATEST } Quantifier;

static int64_t quantified(Walk *walk, Quantifier kind, int depth, bool live) {
    static const char *const openings[] = {"(forall ", "(exists ", "count(", "sum(", "min(", "max("};
    text_format(&walk->text, "%sj%zu in ", openings[kind], walk->binders);
    unsigned members = set(walk, depth - 1, live);
    text_add(&walk->text, ": ");
    int64_t result = kind == FORALL ? 1 : kind == LEAST ? INT32_MAX : kind == GREATEST ? -INT32_MAX : 0;
    Random body = walk->random;
    size_t length = walk->text.length, slot = walk->binders++;
    for (int value = 0; value < 4; value++) {
        walk->random = body;
        walk->text.length = length;
        walk->bound[slot] = value;
        bool is_member = members >> value & 1;
        int64_t term = kind <= COUNT ? boolean(walk, depth - 1, live && is_member)
                                     : integer(walk, depth - 1, live && is_member);
        if (is_member && (kind == COUNT || kind == SUM))
            result += term;
        else if (is_member && (kind == FORALL || kind == LEAST ? term < result : term > result))
            result = term;
    }
    walk->binders--;
    walk->failed |= live && kind >= LEAST && !members;
    text_add(&walk->text, ")");
    return result;
}

static int64_t arithmetic(Walk *walk, int depth, bool live) {
    static const char *const signs[] = {" + ", " - ", " * ", " / ", " % "};
    uint64_t sign = pick(walk, 1, 0, LENGTH(signs));
    int64_t a = after(walk, "", depth, live), b = after(walk, signs[sign], depth, live);
    walk->failed |= live && sign >= 3 && b == 0;
    return sign == 0         ? a + b
           : sign == 1       ? a - b
           : sign == 2       ? a * b
           : sign == 4 || !b ? modulo(a, b)
                             : (a - modulo(a, b)) / b;
}

static int64_t integer(Walk *walk, int depth, bool live) {
    text_add(&walk->text, "(");
    uint64_t choice = pick(walk, depth, 3, 10);
    int64_t value = (int64_t)random_below(&walk->random, PROCESSES);
    if (choice == 0 || (choice == 1 && walk->binders == 0)) {
        text_format(&walk->text, "%d", (int)value);
    } else if (choice == 1) {
        text_format(&walk->text, "j%zu", (size_t)value % walk->binders);
        value = walk->bound[(size_t)value % walk->binders];
    } else if (choice == 2) {
        text_format(&walk->text, "x[%d]", (int)value);
        value = walk->x[value];
    } else if (choice == 3) {
        int64_t index = after(walk, "x[", depth, live);
        text_add(&walk->text, "]");
        walk->failed |= live && (index < 0 || index >= PROCESSES);
        value = walk->x[modulo(index, PROCESSES)];
    } else if (choice == 4) {
        value = modulo(after(walk, "left", depth, live) - 1, PROCESSES);
    } else if (choice <= 6) {
        // The abbreviation's arguments must be as lazy as the operands of `if`.
        bool condition = truth_after(walk, choice == 5 ? "if " : "choose(", depth, live);
        int64_t then = after(walk, choice == 5 ? " then " : ", ", depth, live && condition);
        int64_t otherwise = after(walk, choice == 5 ? " else " : ", ", depth, live && !condition);
        text_add(&walk->text, choice == 5 ? "" : ")");
        value = condition ? then : otherwise;
    } else {
        value = choice == 7 ? quantified(walk, (Quantifier)(COUNT + pick(walk, 1, 0, 4)), depth, live)
                            : arithmetic(walk, depth, live);
    }
    text_add(&walk->text, ")");
    return live ? value : 0;
}

static bool boolean(Walk *walk, int depth, bool live) {
    static const char *const signs[] = {" == ", " != ", " < ", " >= ", " and ", " or ", " => ", " <=> "};
    text_add(&walk->text, "(");
    uint64_t choice = pick(walk, depth, 4, 11);
    bool value;
    if (choice < 4) {
        int64_t a = after(walk, "", depth, live), b = after(walk, signs[choice], depth, live);
        value = (choice < 2 ? a == b : a < b) == (choice % 2 == 0);
    } else if (choice < 8) {
        bool a = truth_after(walk, "", depth, live);
        bool b = truth_after(walk, signs[choice], depth, live && (choice == 7 || a == (choice != 5)));
        value = choice == 4 ? a && b : choice == 5 ? a || b : choice == 6 ? !a || b : a == b;
    } else if (choice == 8) {
        int64_t member = after(walk, "", depth, live);
        text_add(&walk->text, " in ");
        unsigned members = set(walk, depth - 1, live);
        value = member >= 0 && member < 4 && (members >> member & 1);
    } else {
        value = quantified(walk, choice == 9 ? FORALL : EXISTS, depth, live);
    }
    text_add(&walk->text, ")");
    return value;
}

// True if the formula was accepted.
static bool compare(uint64_t seed) {
    bool expected[STATES], fails = false;
    Text text = {0};
    for (int number = 0; number < STATES; number++) {
        Walk walk = {.random = {seed}, .x = (int32_t[]){number % 4 - 1, number / 4 % 4 - 1, number / 16 - 1}};
        text_add(&walk.text, "topology line(3) var x[i] : -1..2 let choose(c, a, b) = if c then a else b\n");
        text_add(&walk.text, seed % 2 ? "legitimate " : "action i in {1}: ");
        expected[number] = boolean(&walk, 2 + (int)(seed / 2 % 3), true);
        text_add(&walk.text, seed % 2 ? "" : " -> x[i] := if x[i] == 0 then 1 else 0");
        fails |= walk.failed;
        text_release(&text);
        text = walk.text;
    }
    Error error = {0};
    Problem *problem = attempt(text.bytes, NULL, NULL, &error);
    if (fails != !problem)
        fail_msg("%s\n%s", text.bytes, problem ? "was accepted" : error.message);
    Digit state[PROCESSES];
    for (int number = 0; problem && number < STATES; number++) {
        state_set_number(problem, (uint64_t)number, state);
        int64_t value = seed % 2
                            ? protocol_evaluate(problem, NULL, problem->legitimate, state)
                            : table_moves(problem->processes[1].moves, state_view(problem, 1, state)).count;
        if (value != expected[number])
            fail_msg("%s\nis wrong in state %d", text.bytes, number);
    }
    problem_free(problem);
    text_release(&text);
    return !fails;
}

static void formulas_mean_what_they_say(void **unused) {
    (void)unused;
    size_t accepted = 0;
    for (uint64_t seed = 0; seed < FORMULAS; seed++)
        accepted += compare(seed);
    assert_in_range(accepted, FORMULAS / 4, FORMULAS - FORMULAS / 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(formulas_mean_what_they_say)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
