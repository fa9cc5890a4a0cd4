// A brief, seeded fuzzing run: the examples, mutated word by word and byte by byte.
#include "synth/base/file.h"
#include "synth/base/random.h"
#include "tests/support/unit.h"
#include "tests/synth/lang/attempt.h"

#include <ctype.h>
#include <glob.h>
#include <string.h>

enum { MUTANTS_OF_EACH = 250 };

static const char *const words[] = {"0",
                                    "1",
                                    "-1",
                                    "2",
                                    "i",
                                    "j",
                                    "N",
                                    "x[i]",
                                    "x[x[i]]",
                                    "left(i)",
                                    "nbrs(i)",
                                    "all",
                                    "{}",
                                    "{i}",
                                    "true",
                                    "bool",
                                    "not",
                                    "X",
                                    "F",
                                    "G",
                                    "U",
                                    "and",
                                    "or",
                                    "=>",
                                    "<=>",
                                    "==",
                                    "<",
                                    "in",
                                    "union",
                                    "except",
                                    "..",
                                    "/",
                                    "%",
                                    "*",
                                    "-",
                                    "(",
                                    ")",
                                    "[",
                                    "]",
                                    ",",
                                    ":",
                                    "->",
                                    ":=",
                                    "→",
                                    "∀",
                                    "somewhere",
                                    "forall j:",
                                    "if true then",
                                    "else",
                                    "enabled(i)",
                                    "none",
                                    "\nsymmetric all\n",
                                    "\ninput",
                                    "read by {0}",
                                    "1152921504606846976",
                                    "\"",
                                    "\xff",
                                    "#"};

// Replaces a word, or now and then any few bytes, by a word from the list or from elsewhere in the text.
static void mutate(Text *text, Random *random) {
    const char *old = text_string(text);
    size_t start = random_below(random, text->length + 1), end = start;
    bool is_wordwise = random_below(random, 8) > 0;
    while (is_wordwise && start > 0 && isalnum((unsigned char)old[start - 1]))
        start--;
    while (end < text->length &&
           (is_wordwise ? isalnum((unsigned char)old[end]) : random_below(random, 2) > 0))
        end++;
    Text mutant = {0};
    text_add_bytes(&mutant, old, start);
    const char *elsewhere = old + random_below(random, text->length + 1);
    if (random_below(random, 4) == 0)
        text_add_bytes(&mutant, elsewhere, strcspn(elsewhere, " \n"));
    else
        text_format(&mutant, " %s ", words[random_below(random, LENGTH(words))]);
    text_add_bytes(&mutant, old + end, text->length - end);
    text_release(text);
    *text = mutant;
}

static void mutants_are_accepted_or_refused_cleanly(void **unused) {
    (void)unused;
    glob_t files;
    assert_int_equal(glob("examples/{,paper/}*.stab", GLOB_BRACE, NULL, &files), 0);
    Random random = {7};
    size_t accepted = 0, total = files.gl_pathc * MUTANTS_OF_EACH;
    for (size_t i = 0; i < total; i++) {
        Text text = {0};
        assert_true(file_read(files.gl_pathv[i % files.gl_pathc], SIZE_MAX, &text, &(Error){0}));
        for (uint64_t changes = 1 + random_below(&random, 3); changes > 0; changes--)
            mutate(&text, &random);
        accepted += attempt_anything(text_string(&text), text.length);
        text_release(&text);
    }
    assert_in_range(accepted, total / 20, total - total / 20);
    globfree(&files);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(mutants_are_accepted_or_refused_cleanly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
