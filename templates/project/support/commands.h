// What the sources in nodes/ are written with.
#ifndef SELFSTAB_COMMANDS_H
#define SELFSTAB_COMMANDS_H

#include "runtime/node/program.h"

// A guard is compiled as it was written, even where it compares something with itself.
#pragma GCC diagnostic ignored "-Wtautological-compare"

// Offers a move, as the new value of each variable that the process writes.
#define offer(moves, ...) selfstab_offer((moves), (const int32_t[]){__VA_ARGS__})

// The language's % and / are Euclidean: a remainder is never negative. A zero divisor occurs only where the
// result is not used.
static inline int64_t modulo(int64_t a, int64_t b) {
    int64_t remainder = b ? a % b : 0;
    return remainder >= 0 ? remainder : b > 0 ? remainder + b : remainder - b;
}

static inline int64_t divide(int64_t a, int64_t b) {
    return b ? (a - modulo(a, b)) / b : 0;
}

static inline int64_t minimum(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t maximum(int64_t a, int64_t b) {
    return a > b ? a : b;
}

typedef bool Predicate(const int32_t *view);

typedef struct {
    void (*moves)(const int32_t *view, SelfstabMoves *moves);
    Predicate *const *predicates; // in order of declaration
} Commands;

// Joins a process's commands to its place in the protocol. Free the result with protocol_program_free.
SelfstabProgram *protocol_assemble(size_t process, const Commands *commands);
int protocol_main(size_t process, const Commands *commands, int word_count, char **words);

// A program keeps the number of its process as text behind a mark, where stamp.c can change it: so processes
// with the same code are compiled and linked only once.
#define PROCESS_MARK "selfstab:process="
#define DECLARE_DIGITS(number)                                                                               \
    static const volatile char mark[sizeof PROCESS_MARK + 10] = PROCESS_MARK #number;                        \
    const volatile char *const digits = &mark[sizeof PROCESS_MARK - 1]

static inline size_t process_number(const volatile char *digits) {
    size_t process = 0;
    for (; *digits; digits++)
        process = 10 * process + (size_t)(*digits - '0');
    return process;
}

// Ends the source of a process.
#ifdef SELFSTAB_LIBRARY
#define PROCESS(number, commands)                                                                            \
    extern const Commands *const protocol_commands_##number;                                                 \
    const Commands *const protocol_commands_##number = &(commands);
#else
#define PROCESS(number, commands)                                                                            \
    int main(int word_count, char **words) {                                                                 \
        DECLARE_DIGITS(number);                                                                              \
        return protocol_main(process_number(digits), &(commands), word_count, words);                        \
    }
#endif

#endif
