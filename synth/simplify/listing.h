// The statements that complete a spec, each with the processes that share it.
#ifndef SELFSTAB_SIMPLIFY_LISTING_H
#define SELFSTAB_SIMPLIFY_LISTING_H

#include "synth/simplify/naming.h"
#include "synth/simplify/simplify.h"

typedef struct {
    const char *predicate; // what it defines, or NULL for an action
    const char *body;      // after the `=` or the `:`, with LINE_BREAK marks
    size_t symbols;
    VECTOR(size_t) processes; // ascending; none for a predicate of the whole state
} Entry;

typedef struct {
    VECTOR(Entry) entries; // definitions, then actions
    bool uses_ports;       // it needs naming_port_definition
    Arena arena;
} Listing;

// Simplifies what the protocol adds to the problem, under the naming scheme that makes it shortest.
Listing listing_make(const Problem *problem, const Protocol *protocol, const Vocabulary *words,
                     bool for_any_size, const Budget *budget);
ProtocolSize listing_size(const Listing *self);
void listing_release(Listing *self);

#endif
