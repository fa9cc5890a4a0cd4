// Gathers candidate cubes for the effects that fit a table, and makes rules of a cheap cover.
#include "synth/simplify/minimize.h"

#include "synth/simplify/cubes.h"

#include <assert.h>

// Limits on work: for making every move at all, and for the alternatives that may make the cover cheaper.
enum { MAX_FIRST_WORK = 400000000, MAX_FURTHER_WORK = 1500000 };
// The pace of this many cubes tells whether the first limit can be met.
enum { CUBES_TO_JUDGE_PACE = 24 };
// A table of more views than this is tried with fewer effects.
enum { MANY_VIEWS = 2048, EFFECTS_OF_LARGE_TABLE = 4 };

// The views at which the effect makes a missing move; returns their number.
static size_t find_wanted(CubePool *pool, size_t number, const Word *missing, Word *wanted) {
    const Table *table = pool->atoms.table;
    const Effect *effect = &pool->effects.list.items[number];
    size_t words = pool->atoms.words, count = 0;
    for (size_t w = 0; w < words; w++)
        wanted[w] = 0;
    for (size_t v = 0; (v = bits_next_common(effect->right, effect->right, words, v)) != SIZE_MAX; v++) {
        const uint32_t *first = &table->moves->first[v];
        size_t move =
            first[1] - first[0] == 1 ? first[0] : effects_move_at(table, effect->terms, (uint32_t)v);
        pool->effects.work += 2;
        if (bits_has(missing, move)) {
            bits_add(wanted, v);
            count++;
        }
    }
    return count;
}

// Grows a cube for a missing move, with the effect that could make most of the missing moves.
static void make_move(CubePool *pool, uint32_t view, size_t move, Word *missing, Word *wanted) {
    const Table *table = pool->atoms.table;
    size_t effects[MAX_EFFECTS_OF_MOVE], best = 0, most = 0;
    size_t limit = table->view_count > MANY_VIEWS ? EFFECTS_OF_LARGE_TABLE : MAX_EFFECTS_OF_MOVE;
    size_t count = effects_of_move(&pool->effects, view, table->moves->targets[move], limit, effects);
    for (size_t e = 0; e < count; e++) {
        size_t gain = find_wanted(pool, effects[e], missing, wanted);
        if (gain > most) {
            best = effects[e];
            most = gain;
        }
    }
    find_wanted(pool, best, missing, wanted);
    const Word *made = cubes_grow(pool, best, view, wanted);
    for (size_t w = 0; w < bits_words(table->move_count); w++)
        missing[w] &= ~made[w];
}

// False if that would take too long.
static bool make_every_move(CubePool *pool, const Budget *budget) {
    const Table *table = pool->atoms.table;
    size_t words = bits_words(table->move_count), cubes = 0;
    Word *missing = NEW(Word, words), *wanted = NEW(Word, pool->atoms.words);
    bits_fill(missing, table->move_count);
    bool is_in_time = true;
    uint32_t view = 0;
    for (size_t move = 0;
         is_in_time && (move = bits_next_common(missing, missing, words, move)) != SIZE_MAX;) {
        while (table->moves->first[view + 1] <= move)
            view++;
        make_move(pool, view, move, missing, wanted);
        double done = 1 - (double)bits_count_common(missing, missing, words) / table->move_count;
        double share = ++cubes < CUBES_TO_JUDGE_PACE ? 1 : done;
        is_in_time = (double)pool->effects.work <= share * MAX_FIRST_WORK && !budget_is_spent(budget);
    }
    bool is_complete = !bits_meet(missing, missing, words);
    free(missing);
    free(wanted);
    return is_complete;
}

// Grows a cube for each move and each effect that fits it: all of them, or those that have none yet.
static void grow_alternatives(CubePool *pool, bool all, size_t limit) {
    const Table *table = pool->atoms.table;
    for (uint32_t view = 0; view < table->view_count; view++) {
        for (size_t move = table->moves->first[view]; move < table->moves->first[view + 1]; move++) {
            if (pool->effects.work > limit)
                return;
            size_t effects[MAX_EFFECTS_OF_MOVE];
            size_t count =
                effects_of_move(&pool->effects, view, table->moves->targets[move], LENGTH(effects), effects);
            for (size_t e = 0; e < count && pool->effects.work <= limit; e++)
                if (all || !cubes_make_move(pool, effects[e], move))
                    cubes_grow(pool, effects[e], view, pool->effects.list.items[effects[e]].right);
        }
    }
}

static void add_alternatives(CubePool *pool) {
    size_t limit = pool->effects.work + MAX_FURTHER_WORK, atoms = pool->atoms.basic_count;
    grow_alternatives(pool, false, limit - MAX_FURTHER_WORK / 2);
    for (size_t e = 0; e < pool->effects.list.count && pool->effects.work < limit; e++)
        cubes_enumerate(pool, e, 1);
    for (size_t e = 0; e < pool->effects.list.count && pool->effects.work + atoms * atoms < limit; e++)
        cubes_enumerate(pool, e, 2);
    grow_alternatives(pool, true, limit);
}

static Rules choose_rules(const CubePool *pool, Arena *arena) {
    const Table *table = pool->atoms.table;
    Candidates chosen = {0};
    for (size_t e = 0; e < pool->by_effect.count; e++)
        for (size_t c = 0; c < pool->by_effect.items[e].count; c++)
            PUSH(chosen, pool->by_effect.items[e].items[c]);
    cover_choose(&chosen, pool->effects.list.count, table->move_count);

    Rules rules = {0};
    Cube *cubes = NEW(Cube, chosen.count);
    for (size_t c = 0, count = 0; c < chosen.count; c++) {
        size_t effect = chosen.items[c].effect;
        cubes[count++] = chosen.items[c].cube;
        if (c + 1 < chosen.count && chosen.items[c + 1].effect == effect)
            continue;
        assert(effect < pool->effects.list.count && pool->effects.list.items);
        const Term *terms = pool->effects.list.items[effect].terms;
        PUSH(rules, (Rule){guard_of_cubes(cubes, count, arena),
                           arena_copy(arena, terms, table->write_count, sizeof *terms)});
        count = 0;
    }
    free(cubes);
    free(chosen.items);
    return rules;
}

Rules minimize(const Table *table, const Budget *budget, Arena *arena) {
    Rules rules = {0};
    if (table->move_count == 0)
        return rules;
    // A small table is searched even when the budget is spent: that takes no time to speak of, and the best
    // protocol so far should still be readable after a time-out.
    const Budget unlimited = {0};
    const Budget *limits = table->view_count <= MANY_VIEWS / 8 ? &unlimited : budget;
    if (atoms_are_affordable(table) && !budget_is_spent(limits)) {
        CubePool pool = {.effects = {.table = table}, .atoms = atoms_make(table, arena)};
        if (make_every_move(&pool, limits)) {
            add_alternatives(&pool);
            rules = choose_rules(&pool, arena);
        }
        cubes_release(&pool);
    }
    return rules.count > 0 ? rules : minimize_by_splitting(table, budget, arena);
}
