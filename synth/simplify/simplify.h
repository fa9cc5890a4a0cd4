// Turns move tables into few, short guarded commands, and prints a protocol as a `.stab` file.
#ifndef SELFSTAB_SIMPLIFY_SIMPLIFY_H
#define SELFSTAB_SIMPLIFY_SIMPLIFY_H

#include "synth/lang/spec.h"
#include "synth/model/protocol.h"

// Appends the restated spec, then a `define` for each chosen predicate and actions for each process that had
// none. The result needs no options, and elaborates to exactly the protocol's tables. When the budget is
// spent it simplifies less, and still finishes.
//
// With `for_any_size`, the text also serves other values of the size parameter: sets of processes are written
// in terms of it, as the `symmetric` statements have them where they can be, neighbours are named relative to
// `i`, and no constant is written as the size parameter.
void simplify_print(const Spec *spec, const Overrides *overrides, const Problem *problem,
                    const Protocol *protocol, bool for_any_size, const Budget *budget, Text *out);

typedef struct {
    size_t commands; // `action` and `define` statements
    size_t symbols;  // variables, constants and operators in them
} ProtocolSize;

// The size of what simplify_print would add to the spec.
ProtocolSize simplify_measure(const Problem *problem, const Protocol *protocol, const Budget *budget);

// One figure for how hard a protocol is to read, in symbols.
static inline double simplify_cost(ProtocolSize size) {
    const double symbols_per_command = 20;
    return symbols_per_command * (double)size.commands + (double)size.symbols;
}

#endif
