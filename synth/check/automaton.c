// The tableau construction. A state is the set of terms that the rest of the path owes, and a count of the
// UNTILs that have been honoured in turn since the run last accepted.
#include "synth/check/automaton.h"

#include "synth/check/normal_form.h"

#include <string.h>

enum { MOST_BRANCHES = 1 << 18, MOST_CHOICES_IN_A_BRANCH = 1 << 12 };

typedef VECTOR(uint32_t) Numbers;

// The branch under way is held in the five stacks, which are cut back on return from a choice.
typedef struct {
    Work *work;
    Automaton *automaton;
    Terms terms;
    Numbers untils;  // every UNTIL term
    Interner states; // the key is: level, count, terms
    Numbers agenda, literals, owed, postponed;
    uint32_t level;
    Interner seen; // the transitions of the current state
    VECTOR(Transition) transitions;
    size_t branches, choices;
} Tableau;

static bool contains(const Numbers *numbers, uint32_t number) {
    for (size_t i = 0; i < numbers->count; i++)
        if (numbers->items[i] == number)
            return true;
    return false;
}

static void include(Numbers *numbers, uint32_t number) {
    if (!contains(numbers, number))
        PUSH(*numbers, number);
}

static int compare_numbers(const void *a, const void *b) {
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

// The key is: head, count, the numbers in order.
static uint32_t intern_set(Interner *interner, uint32_t head, const Numbers *numbers, bool *added) {
    uint32_t *key = NEW(uint32_t, numbers->count + 2);
    key[0] = head;
    key[1] = (uint32_t)numbers->count;
    for (size_t i = 0; i < numbers->count; i++)
        key[i + 2] = numbers->items[i];
    qsort(key + 2, numbers->count, sizeof *key, compare_numbers);
    size_t number = interner_add(interner, key, (numbers->count + 2) * sizeof *key, added);
    free(key);
    return (uint32_t)number;
}

static uint32_t current_level(const Tableau *self) {
    return self->level == self->untils.count ? 0 : self->level;
}

// True for an "F a" whose "G F a" is owed, and which therefore comes up again in every state.
static bool recurs(const Tableau *self, uint32_t until) {
    if (terms_operand(&self->terms, until, TERM_UNTIL) == NO_TERM)
        return false;
    for (size_t i = 0; i < self->owed.count; i++)
        if (terms_operand(&self->terms, self->owed.items[i], TERM_RELEASE) == until)
            return true;
    return false;
}

static void end_branch(Tableau *self) {
    uint32_t level = current_level(self);
    while (level < self->untils.count && !contains(&self->postponed, self->untils.items[level]))
        level++;
    uint32_t target = self->owed.count ? intern_set(&self->states, level, &self->owed, NULL) : BROKEN;
    bool added;
    intern_set(&self->seen, target, &self->literals, &added);
    if (added)
        PUSH(self->transitions, (Transition){self->literals.count,
                                             arena_copy(&self->automaton->arena, self->literals.items,
                                                        self->literals.count, sizeof(uint32_t)),
                                             target});
}

static void expand(Tableau *self, size_t at);

// Follows one side of a choice, in which `now` holds, and `later` (unless NO_TERM) from the next state.
static void branch(Tableau *self, size_t at, uint32_t now, uint32_t later) {
    if (++self->branches > MOST_BRANCHES || self->choices > MOST_CHOICES_IN_A_BRANCH) {
        self->work->is_hopeless = true;
        work_give_up(self->work,
                     "the automaton of a temporal formula passes the limit of %d transitions; split the "
                     "formula into several statements, or nest fewer temporal operators",
                     MOST_BRANCHES);
    }
    if (!work_spend(self->work, self->agenda.count))
        return;
    size_t agenda = self->agenda.count, literals = self->literals.count, owed = self->owed.count,
           postponed = self->postponed.count;
    include(&self->agenda, now);
    if (later != NO_TERM) {
        if (!recurs(self, later))
            include(&self->owed, later);
        PUSH(self->postponed, later);
    }
    self->choices++;
    expand(self, at + 1);
    self->choices--;
    self->agenda.count = agenda;
    self->literals.count = literals;
    self->owed.count = owed;
    self->postponed.count = postponed;
}

// Takes apart the terms of the agenda from this place on.
static void expand(Tableau *self, size_t at) {
    for (; at < self->agenda.count; at++) {
        uint32_t number = self->agenda.items[at];
        Term term = terms_get(&self->terms, number);
        switch ((TermKind)term.kind) {
        case TERM_TRUE: break;
        case TERM_FALSE: return;
        case TERM_LITERAL:
            if (contains(&self->literals, term.left ^ 1))
                return;
            PUSH(self->literals, term.left);
            break;
        case TERM_AND:
            include(&self->agenda, term.left);
            include(&self->agenda, term.right);
            break;
        case TERM_NEXT: include(&self->owed, term.left); break;
        case TERM_OR:
            if (contains(&self->agenda, term.left) || contains(&self->agenda, term.right))
                break;
            branch(self, at, term.left, NO_TERM);
            branch(self, at, term.right, NO_TERM);
            return;
        case TERM_UNTIL:
            if (contains(&self->agenda, term.right))
                break;
            // One that recurs can wait for its turn.
            if (!recurs(self, number) || self->untils.items[current_level(self)] == number)
                branch(self, at, term.right, NO_TERM);
            branch(self, at, term.left, number);
            return;
        case TERM_RELEASE:
            include(&self->agenda, term.right);
            if (terms_get(&self->terms, term.left).kind == TERM_FALSE) {
                include(&self->owed, number);
                break;
            }
            branch(self, at, term.left, NO_TERM);
            branch(self, at, term.right, number);
            return;
        }
    }
    end_branch(self);
}

static void add_state(Tableau *self, const uint32_t *key) {
    self->level = key[0];
    self->agenda.count = self->literals.count = self->owed.count = self->postponed.count = 0;
    self->transitions.count = 0;
    for (uint32_t i = 0; i < key[1]; i++)
        PUSH(self->agenda, key[i + 2]);
    expand(self, 0);
    interner_release(&self->seen);
    PUSH(self->automaton->states,
         (AutomatonState){self->transitions.count,
                          arena_copy(&self->automaton->arena, self->transitions.items,
                                     self->transitions.count, sizeof(Transition)),
                          self->level == self->untils.count});
}

bool automaton_build(Automaton *self, Work *work, const Expr *formula) {
    *self = (Automaton){0};
    Tableau tableau = {.work = work, .automaton = self};
    uint32_t root = terms_negate(&tableau.terms, self, formula);
    for (uint32_t number = 0; number < tableau.terms.terms.count; number++)
        if (terms_get(&tableau.terms, number).kind == TERM_UNTIL)
            PUSH(tableau.untils, number);
    intern_set(&tableau.states, 0, &(Numbers){&root, 1, 1}, NULL);
    for (size_t state = 0; state < tableau.states.count && !work->has_failed; state++)
        add_state(&tableau, interner_key(&tableau.states, state));
    terms_release(&tableau.terms);
    interner_release(&tableau.states);
    free(tableau.untils.items);
    free(tableau.agenda.items);
    free(tableau.literals.items);
    free(tableau.owed.items);
    free(tableau.postponed.items);
    free(tableau.transitions.items);
    return !work->has_failed;
}

void automaton_release(Automaton *self) {
    free(self->atoms.items);
    free(self->states.items);
    arena_release(&self->arena);
    *self = (Automaton){0};
}

const Expr *requirement_body(const Requirement *requirement) {
    const Expr *formula = requirement->formula;
    while (formula->kind == EXPR_GLOBALLY)
        formula = formula->operands[0];
    return formula;
}
