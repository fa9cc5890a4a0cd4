// Writes the guards and assignments of rules in the language.
#ifndef SELFSTAB_SIMPLIFY_RENDER_H
#define SELFSTAB_SIMPLIFY_RENDER_H

#include "synth/simplify/rule.h"

// Whose rule it is. The table gives the variables; the rule may have been found for an equal one.
typedef struct {
    const Naming *naming;
    const Table *table;
    size_t process; // or NONE
} Speaker;

// Marks, in place of a space, where a long statement may best be broken.
#define LINE_BREAK "\n"

void render_guard(const Speaker *speaker, const Guard *guard, Text *out);
void render_assignments(const Speaker *speaker, const Term *terms, Text *out);

#endif
