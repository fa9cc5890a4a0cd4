// Arithmetic, comparison and membership on linear forms in i and N, decided for all N ≥ 3 at once.
#include "synth/lang/uniform_meaning.h"

// Coefficients stay below this, so that no sum or product of two overflows.
enum { MOST_COEFFICIENT = 1 << 30 };

const Meaning uniform_unknown = {.is_fixed = true};

void uniform_refuse(Analysis *self, Span span, const char *reason) {
    if (self->has_failed)
        return;
    enum { LONGEST_QUOTE = 60 };
    Text quote = {0};
    spec_quote(self->spec, span, &quote);
    if (quote.length <= LONGEST_QUOTE)
        spec_fail(self->spec, span, self->error, "'%s' %s", text_string(&quote), reason);
    else
        spec_fail(self->spec, span, self->error, "this %s", reason);
    text_release(&quote);
    self->has_failed = true;
}

static bool is_constant(Form form) {
    return form.process == 0 && form.size == 0;
}

static Form add_multiple(Form a, int64_t factor, Form b) {
    return (Form){a.process + factor * b.process, a.size + factor * b.size, a.constant + factor * b.constant};
}

Meaning uniform_exact(Form form) {
    bool is_small = form.constant > -MOST_COEFFICIENT && form.constant < MOST_COEFFICIENT &&
                    llabs(form.process) < MOST_COEFFICIENT && llabs(form.size) < MOST_COEFFICIENT;
    return (Meaning){
        .is_fixed = is_constant(form), .is_exact = is_small, .form = is_small ? form : (Form){0}};
}

Meaning uniform_process(const Analysis *self) {
    static const Form forms[POSITION_COUNT] = {{0, 0, 0}, {1, 0, 0}, {0, 1, -1}};
    return uniform_exact(forms[self->position]);
}

// The pairs (i, N) fill a cone: from (1, 3), N grows alone, or both grow together.
static bool is_never_negative(Form form) {
    return form.process + 3 * form.size + form.constant >= 0 && form.size >= 0 &&
           form.process + form.size >= 0;
}

static bool is_always_negative(Form form) {
    return is_never_negative(add_multiple((Form){0, 0, -1}, -1, form));
}

bool uniform_is_near(const Analysis *self, Meaning meaning) {
    Form distance = add_multiple(meaning.form, -1, uniform_process(self).form);
    return meaning.is_near || (meaning.is_exact && distance.process == 0 && llabs(distance.constant) <= 1);
}

bool uniform_is_process(const Analysis *self, Meaning meaning) {
    Form distance = add_multiple(meaning.form, -1, uniform_process(self).form);
    return meaning.is_exact && is_constant(distance) && distance.constant == 0;
}

static Meaning wrap(Analysis *self, Span span, Meaning value) {
    const Form size = {0, 1, 0};
    for (int64_t turns = -2; value.is_exact && turns <= 2; turns++) {
        Form wrapped = add_multiple(value.form, turns, size);
        if (is_never_negative(wrapped) && is_always_negative(add_multiple(wrapped, -1, size)))
            return uniform_exact(wrapped);
    }
    uniform_refuse(self, span, "is not known to be the process itself or one next to it");
    return uniform_unknown;
}

Meaning uniform_step(Analysis *self, Span span, Meaning from, int64_t offset) {
    from.form.constant += offset;
    return wrap(self, span, from);
}

static Meaning divide_constants(Joint joint, int64_t left, int64_t right) {
    if (right == 0)
        return uniform_unknown;
    return uniform_exact(
        (Form){0, 0, expr_combine(joint == JOINT_DIVIDE ? EXPR_DIVIDE : EXPR_MODULO, left, right)});
}

Meaning uniform_arithmetic(Analysis *self, Span span, Joint joint, Meaning left, Meaning right) {
    Form a = left.form, b = right.form;
    if (left.is_exact && right.is_exact) {
        if (joint == JOINT_PLUS || joint == JOINT_MINUS)
            return uniform_exact(add_multiple(a, joint == JOINT_PLUS ? 1 : -1, b));
        if (joint == JOINT_TIMES && (left.is_fixed || right.is_fixed))
            return uniform_exact(left.is_fixed ? add_multiple((Form){0}, a.constant, b)
                                               : add_multiple((Form){0}, b.constant, a));
        if (left.is_fixed && right.is_fixed)
            return divide_constants(joint, a.constant, b.constant);
        if (joint == JOINT_MODULO && b.process == 0 && b.size == 1 && b.constant == 0)
            return wrap(self, span, left);
    }
    if (!left.is_fixed || !right.is_fixed)
        uniform_refuse(self, span, "computes with the number of a process, or with how many there are");
    return uniform_unknown;
}

static Truth undecided(Analysis *self, Span span, Meaning left, Meaning right) {
    if (!left.is_fixed || !right.is_fixed)
        uniform_refuse(
            self, span,
            left.is_exact && right.is_exact
                ? "depends on the number of processes, or sets apart others than the first and the last"
                : "compares a value with the number of a process, or with how many there are");
    return TRUTH_FIXED;
}

Truth uniform_at_most(Analysis *self, Span span, Meaning left, Meaning right) {
    Form slack = add_multiple(right.form, -1, left.form);
    if (left.is_exact && right.is_exact && (is_never_negative(slack) || is_always_negative(slack)))
        return is_never_negative(slack) ? TRUTH_YES : TRUTH_NO;
    return undecided(self, span, left, right);
}

Truth uniform_equal(Analysis *self, Span span, Meaning left, Meaning right) {
    if (left.is_exact && right.is_exact) {
        Form difference = add_multiple(right.form, -1, left.form);
        if (is_constant(difference))
            return difference.constant == 0 ? TRUTH_YES : TRUTH_NO;
        if (is_always_negative(difference) || is_always_negative(add_multiple((Form){0}, -1, difference)))
            return TRUTH_NO;
    }
    // From three processes on, a process and the two next to it are different.
    if (uniform_is_near(self, left) && uniform_is_near(self, right))
        return TRUTH_FIXED;
    return undecided(self, span, left, right);
}

static Truth range_contains(Analysis *self, Span span, const Collection *range, Meaning value) {
    if (range->count == 1)
        return uniform_equal(self, span, range->low, value);
    Truth above = uniform_at_most(self, span, range->low, value);
    Truth below = above == TRUTH_NO ? TRUTH_NO : uniform_at_most(self, span, value, range->high);
    return below == TRUTH_YES ? above : below;
}

Truth uniform_contains(Analysis *self, Span span, Meaning set, Meaning value) {
    if (!set.set)
        return undecided(self, span, set, value);
    if (!set.set->parts)
        return range_contains(self, span, set.set, value);
    Truth truth = TRUTH_NO;
    for (size_t k = 0; k < set.set->count; k++) {
        Truth in_part = uniform_contains(self, span, set.set->parts[k], value);
        Joint joint = set.set->joints[k];
        Truth result = joint == JOINT_EXCEPT ? TRUTH_NO : TRUTH_YES;
        if (in_part != TRUTH_NO && truth != result)
            truth = in_part == TRUTH_YES && joint != JOINT_NONE ? result : TRUTH_FIXED;
    }
    return truth;
}

// Lists every value that the set mentions. False if they are unknown or too many.
static bool gather(const Collection *set, Members *members) {
    if (!set)
        return false;
    if (set->parts) {
        for (size_t k = 0; k < set->count; k++)
            if (set->joints[k] != JOINT_EXCEPT && !gather(set->parts[k].set, members))
                return false;
        return true;
    }
    Form length = add_multiple(set->high.form, -1, set->low.form);
    if (!set->low.is_exact || !set->high.is_exact || !is_constant(length))
        return false;
    for (int64_t k = 0; k <= length.constant; k++) {
        if (members->count == MOST_MEMBERS)
            return false;
        members->values[members->count++] = uniform_exact(add_multiple(set->low.form, k, (Form){0, 0, 1}));
    }
    return true;
}

Members uniform_members(Analysis *self, Span span, Meaning set) {
    Members mentioned = {0}, members = {0};
    if (!gather(set.set, &mentioned)) {
        if (!set.is_fixed)
            uniform_refuse(self, span, "ranges over a set that grows with the number of processes");
        return (Members){1, {uniform_unknown}};
    }
    // Membership compares each value with all the others, so two that meet at only some sizes are refused.
    for (size_t k = 0; k < mentioned.count; k++)
        if (uniform_contains(self, span, set, mentioned.values[k]) != TRUTH_NO)
            members.values[members.count++] = mentioned.values[k];
    return members;
}
