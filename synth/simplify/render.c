// Terms, guards and assignments as text.
#include "synth/simplify/render.h"

#include <inttypes.h>

static void render_slot(const Speaker *speaker, size_t slot, Text *out) {
    const Variable *variable = speaker->table->slots[slot].variable;
    text_format(out, "%s[", variable->family);
    naming_write(speaker->naming, speaker->process, (int64_t)variable->owner, out);
    text_add(out, "]");
}

static void render_digit(const Speaker *speaker, size_t subject, Digit digit, Text *out) {
    const Slot *slot = &speaker->table->slots[subject];
    int32_t value = slot->variable->values[slot->digits[digit]];
    switch (slot->sort) {
    case SORT_INTEGER: text_format(out, "%" PRId32, value); break;
    case SORT_BOOLEAN: text_add(out, value ? "true" : "false"); break;
    case SORT_ENUM: text_add(out, slot->variable->labels[digit]); break;
    case SORT_POINTER: naming_write(speaker->naming, speaker->process, value, out); break;
    }
}

static void render_addend(int64_t number, Text *out) {
    if (number != 0)
        text_format(out, " %c %lld", number < 0 ? '-' : '+', llabs(number));
}

static void render_wrap(const Speaker *speaker, size_t subject, Term term, Text *out) {
    const Slot *slot = &speaker->table->slots[subject];
    const char *const *moduli = speaker->naming->words->moduli;
    text_add(out, term.number ? "(" : "");
    render_slot(speaker, term.slot, out);
    render_addend(2 * term.number > slot->size ? term.number - slot->size : term.number, out);
    text_add(out, term.number ? ") % " : " % ");
    if (moduli && moduli[slot->variable->declaration])
        text_add(out, moduli[slot->variable->declaration]);
    else
        text_format(out, "%" PRIu32, slot->size);
    render_addend(slot->values[0], out);
}

static void render_term(const Speaker *speaker, size_t subject, Term term, Text *out) {
    if (term.kind == TERM_CONSTANT) {
        Digit digit;
        slot_find(&speaker->table->slots[subject], term.number, &digit);
        render_digit(speaker, subject, digit, out);
    } else if (term.kind == TERM_WRAP) {
        render_wrap(speaker, subject, term, out);
    } else {
        text_add(out, term.kind == TERM_NOT ? "not " : "");
        render_slot(speaker, term.slot, out);
        render_addend(term.number, out);
    }
}

static void render_comparison(const Speaker *speaker, const Guard *guard, Text *out) {
    static const char *const relations[] = {" == ", " != ", " < ", " >= ", " > ", " <= "};
    if (speaker->table->slots[guard->subject].sort == SORT_BOOLEAN && guard->term.kind == TERM_CONSTANT) {
        text_add(out, (guard->relation == IS_EQUAL) == (guard->term.number != 0) ? "" : "not ");
        render_slot(speaker, guard->subject, out);
        return;
    }
    render_slot(speaker, guard->subject, out);
    text_add(out, relations[guard->relation]);
    render_term(speaker, guard->subject, guard->term, out);
}

static void render_membership(const Speaker *speaker, const Guard *guard, Text *out) {
    Digit first = guard->digits[0], last = guard->digits[guard->count - 1];
    text_add(out, guard->kind == GUARD_OUTSIDE ? "not (" : "");
    render_slot(speaker, guard->subject, out);
    text_add(out, " in ");
    if (speaker->table->slots[guard->subject].sort == SORT_INTEGER && guard->count > 2 &&
        last - first == guard->count - 1) {
        render_digit(speaker, guard->subject, first, out);
        text_add(out, "..");
        render_digit(speaker, guard->subject, last, out);
    } else {
        for (size_t k = 0; k < guard->count; k++) {
            text_add(out, k == 0 ? "{" : k % 16 ? ", " : "," LINE_BREAK);
            render_digit(speaker, guard->subject, guard->digits[k], out);
        }
        text_add(out, "}");
    }
    text_add(out, guard->kind == GUARD_OUTSIDE ? ")" : "");
}

// An `or` within an `and` needs its parentheses; an `and` within an `or` has them for the reader.
static void render_parts(const Speaker *speaker, const Guard *guard, bool is_outermost, Text *out) {
    enum { SYMBOLS_IN_A_LINE = 24 };
    bool may_break = guard->kind == GUARD_ANY && (is_outermost || guard->symbols > SYMBOLS_IN_A_LINE);
    for (size_t p = 0; p < guard->count; p++) {
        const Guard *part = guard->parts[p];
        if (p > 0)
            text_add(out, guard->kind == GUARD_ALL ? " and " : may_break ? LINE_BREAK "or " : " or ");
        if (part->kind == GUARD_ALL || part->kind == GUARD_ANY) {
            text_add(out, "(");
            render_parts(speaker, part, false, out);
            text_add(out, ")");
        } else {
            render_guard(speaker, part, out);
        }
    }
}

void render_guard(const Speaker *speaker, const Guard *guard, Text *out) {
    if (guard->kind == GUARD_COMPARE)
        render_comparison(speaker, guard, out);
    else if (guard->kind == GUARD_WITHIN || guard->kind == GUARD_OUTSIDE)
        render_membership(speaker, guard, out);
    else if (guard->count == 0)
        text_add(out, guard->kind == GUARD_ALL ? "true" : "false");
    else
        render_parts(speaker, guard, true, out);
}

void render_assignments(const Speaker *speaker, const Term *terms, Text *out) {
    const char *separator = "";
    for (size_t s = 0; s < speaker->table->write_count; s++) {
        if (term_keeps(s, terms[s]))
            continue;
        text_add(out, separator);
        render_slot(speaker, s, out);
        text_add(out, " := ");
        render_term(speaker, s, terms[s], out);
        separator = ", ";
    }
}
