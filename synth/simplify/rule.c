// Makes terms and guards, each in its shortest form, and counts their symbols.
#include "synth/simplify/rule.h"

#include <string.h>

int64_t term_value(const Table *table, size_t subject, Term term, uint32_t view) {
    if (term.kind == TERM_CONSTANT)
        return term.number;
    int64_t value = slot_value(&table->slots[term.slot], view) + term.number;
    if (term.kind == TERM_WRAP) {
        const Slot *slot = &table->slots[subject];
        return expr_combine(EXPR_MODULO, value, slot->size) + slot->values[0];
    }
    return term.kind == TERM_NOT ? !value : value;
}

size_t term_symbols(const Table *table, size_t subject, Term term) {
    size_t shifted = term.number ? 3 : 1;
    switch (term.kind) {
    case TERM_CONSTANT: return 1;
    case TERM_SHIFT: return shifted;
    case TERM_WRAP: return shifted + (table->slots[subject].values[0] ? 4 : 2);
    case TERM_NOT: break;
    }
    return 2;
}

size_t assignment_symbols(const Table *table, const Term *terms) {
    size_t symbols = 0;
    for (size_t s = 0; s < table->write_count; s++)
        if (!term_keeps(s, terms[s]))
            symbols += 2 + term_symbols(table, s, terms[s]);
    return symbols;
}

const Guard *guard_compare(const Table *table, size_t subject, Relation relation, Term term, Arena *arena) {
    Guard guard = {.kind = GUARD_COMPARE, .subject = subject, .relation = relation, .term = term};
    if (table->slots[subject].sort == SORT_BOOLEAN && term.kind == TERM_CONSTANT)
        guard.symbols = (relation == IS_EQUAL) == (term.number != 0) ? 1 : 2;
    else
        guard.symbols = 2 + term_symbols(table, subject, term);
    return arena_copy(arena, &guard, 1, sizeof guard);
}

static const Guard *compare_with_digit(const Table *table, size_t subject, Relation relation, Digit digit,
                                       Arena *arena) {
    Term constant = {.kind = TERM_CONSTANT, .number = table->slots[subject].values[digit]};
    return guard_compare(table, subject, relation, constant, arena);
}

static Digit *other_digits(Digit size, const Digit *digits, size_t count, Arena *arena) {
    Digit *others = ARENA_NEW(arena, Digit, size - count);
    size_t passed = 0;
    for (Digit digit = 0; digit < size; digit++) {
        if (passed < count && digits[passed] == digit)
            passed++;
        else
            others[digit - passed] = digit;
    }
    return others;
}

const Guard *guard_member(const Table *table, size_t subject, const Digit *digits, size_t count,
                          Arena *arena) {
    const Slot *slot = &table->slots[subject];
    if (count == slot->size)
        return guard_join(GUARD_ALL, NULL, 0, arena);
    if (count == 1)
        return compare_with_digit(table, subject, IS_EQUAL, digits[0], arena);
    size_t others = slot->size - count;
    if (others == 1)
        return compare_with_digit(table, subject, IS_UNEQUAL, *other_digits(slot->size, digits, count, arena),
                                  arena);
    bool is_run = slot->sort == SORT_INTEGER && digits[count - 1] - digits[0] == count - 1;
    if (is_run && digits[0] == 0)
        return compare_with_digit(table, subject, IS_AT_MOST, digits[count - 1], arena);
    if (is_run && digits[count - 1] == slot->size - 1)
        return compare_with_digit(table, subject, IS_AT_LEAST, digits[0], arena);

    Guard guard = {.kind = GUARD_WITHIN, .subject = subject, .count = count};
    guard.symbols = is_run && count > 2 ? 5 : 2 + count;
    if (3 + others < guard.symbols) {
        guard = (Guard){.kind = GUARD_OUTSIDE, .subject = subject, .count = others, .symbols = 3 + others};
        guard.digits = other_digits(slot->size, digits, count, arena);
    } else {
        guard.digits = arena_copy(arena, digits, count, sizeof *digits);
    }
    return arena_copy(arena, &guard, 1, sizeof guard);
}

const Guard *guard_join(GuardKind kind, const Guard *const *parts, size_t count, Arena *arena) {
    GuardKind opposite = kind == GUARD_ALL ? GUARD_ANY : GUARD_ALL;
    size_t total = 0;
    for (size_t p = 0; p < count; p++) {
        if (parts[p]->kind == opposite && parts[p]->count == 0)
            return parts[p];
        total += parts[p]->kind == kind ? parts[p]->count : 1;
    }
    const Guard **flat = ARENA_NEW(arena, const Guard *, total);
    Guard guard = {.kind = kind, .parts = flat, .symbols = total ? total - 1 : 1};
    for (size_t p = 0; p < count; p++) {
        bool is_nested = parts[p]->kind == kind;
        for (size_t k = 0; k < (is_nested ? parts[p]->count : 1); k++) {
            flat[guard.count] = is_nested ? parts[p]->parts[k] : parts[p];
            guard.symbols += flat[guard.count++]->symbols;
        }
    }
    return total == 1 ? flat[0] : arena_copy(arena, &guard, 1, sizeof guard);
}

// The literal that saves most when taken out, or NULL if no two cubes share one.
static const Guard *commonest_literal(const Cube *cubes, size_t count) {
    Interner seen = {0};
    VECTOR(size_t) savings = {0};
    const Guard *best = NULL;
    size_t best_saving = 0;
    for (size_t c = 0; c < count; c++) {
        for (size_t l = 0; l < cubes[c].count; l++) {
            const Guard *literal = cubes[c].literals[l];
            size_t number = interner_add(&seen, &literal, sizeof literal, NULL);
            if (number >= savings.count) {
                PUSH(savings, 0);
            } else if ((savings.items[number] += literal->symbols + 1) > best_saving) {
                best_saving = savings.items[number];
                best = literal;
            }
        }
    }
    interner_release(&seen);
    free(savings.items);
    return best;
}

// Removes the literal from the cubes that have it, brings those to the front, and counts them.
static size_t take_out(Cube *cubes, size_t count, const Guard *literal) {
    size_t taken = 0;
    for (size_t c = 0; c < count; c++) {
        Cube cube = cubes[c];
        size_t kept = 0;
        for (size_t l = 0; l < cube.count; l++)
            if (cube.literals[l] != literal)
                cube.literals[kept++] = cube.literals[l];
        if (kept < cube.count) {
            memmove(cubes + taken + 1, cubes + taken, (c - taken) * sizeof *cubes);
            cubes[taken++] = (Cube){kept, cube.literals};
        }
    }
    return taken;
}

const Guard *guard_of_cubes(Cube *cubes, size_t count, Arena *arena) {
    VECTOR(const Guard *) parts = {0};
    for (const Guard *shared; count > 1 && (shared = commonest_literal(cubes, count));) {
        size_t taken = take_out(cubes, count, shared);
        const Guard *both[] = {shared, guard_of_cubes(cubes, taken, arena)};
        PUSH(parts, guard_join(GUARD_ALL, both, 2, arena));
        cubes += taken;
        count -= taken;
    }
    for (size_t c = 0; c < count; c++)
        PUSH(parts, guard_join(GUARD_ALL, cubes[c].literals, cubes[c].count, arena));
    const Guard *guard = guard_join(GUARD_ANY, parts.items, parts.count, arena);
    free(parts.items);
    return guard;
}
