// Prints flat expressions in another tool's syntax, which a table of patterns describes.
#ifndef SELFSTAB_CODEGEN_EXPORT_DIALECT_H
#define SELFSTAB_CODEGEN_EXPORT_DIALECT_H

#include "synth/base/text.h"
#include "synth/model/expr.h"

// In a pattern, $1, $2 and $3 are operands, and "$*, $" is all of them with ", " between. A pattern for two
// operands also serves more, nested as a balanced tree. One that starts with '$' or '!' is put in brackets
// where it might be misread; any other must delimit itself.
typedef struct {
    const char *patterns[EXPR_UNTIL + 1];
    const char *unequal;
    // For a dividend that is never negative and a divisor that is always positive.
    const char *plain_divide, *plain_modulo;
    const char *minus; // what a negative number starts with; ")" ends it
} Dialect;

typedef struct {
    const Dialect *dialect;
    // Appends the name of a variable, an `enabled` or a predicate.
    void (*name)(const void *context, const Expr *leaf, Text *out);
    const void *context;
    int64_t magnitude; // the greatest that any expression printed so far can reach
} Printer;

// These give up once `out` is longer than EXPORT_MOST_BYTES.
void printer_add(Printer *self, const Expr *expr, Text *out);
// In a form that can stand beside any operator.
void printer_add_operand(Printer *self, const Expr *expr, Text *out);

#endif
