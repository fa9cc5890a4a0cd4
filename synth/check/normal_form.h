// LTL in negation normal form, over atoms that are the largest state formulas in it.
#ifndef SELFSTAB_CHECK_NORMAL_FORM_H
#define SELFSTAB_CHECK_NORMAL_FORM_H

#include "synth/check/automaton.h"

typedef enum {
    TERM_TRUE,
    TERM_FALSE,
    TERM_LITERAL, // `left` is a literal, as in automaton.h
    TERM_AND,
    TERM_OR,
    TERM_NEXT,
    TERM_UNTIL,
    TERM_RELEASE,
} TermKind;

#define NO_TERM UINT32_MAX

// The operands are numbers of terms.
typedef struct {
    uint32_t kind, left, right;
} Term;

// Equal terms have one number. A zeroed table is empty and ready.
typedef struct {
    Interner terms;
    Interner translated; // (expression, sign), beside `translations`
    VECTOR(uint32_t) translations;
    Interner atoms;
} Terms;

// The term for "not formula". Its atoms are added to the automaton.
uint32_t terms_negate(Terms *self, Automaton *automaton, const Expr *formula);
Term terms_get(const Terms *self, uint32_t number);
// The operand of an F, for TERM_UNTIL, or of a G, for TERM_RELEASE. NO_TERM if the term is no such thing.
uint32_t terms_operand(const Terms *self, uint32_t number, TermKind kind);
void terms_release(Terms *self);

#endif
