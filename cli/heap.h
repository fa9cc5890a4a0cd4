// Tunes the process's heap for a solver.
#ifndef SELFSTAB_CLI_HEAP_H
#define SELFSTAB_CLI_HEAP_H

// Z3 touches about 16 MB to set up a context, and on small problems those page faults take longer than the
// search. This puts the start of the heap on huge pages, and keeps it for the next context. It is only a
// hint.
void heap_prepare_for_solver(void);

#endif
