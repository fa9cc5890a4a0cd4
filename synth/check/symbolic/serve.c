// The symbolic checker's process: λ layer by layer, the order of the other passes, and the answers.
#include "synth/check/engine.h"
#include "synth/check/symbolic/channel.h"
#include "synth/check/symbolic/passes.h"

#include <string.h>
#include <unistd.h>

static void send_progress(void *context, const char *line) {
    (void)context;
    channel_send(MESSAGE_PROGRESS, line, strlen(line) + 1);
}

static void send_diagram(MessageKind kind, Diagram *diagram) {
    channel_send(kind, diagram, diagram_bytes(diagram->count));
    free(diagram);
}

static void keep_layer(Survey *self, BDD layer, int64_t lambda) {
    const Work *work = self->system.work;
    if (work->problem->max_recovery != UNBOUNDED && lambda <= work->problem->max_recovery + 1)
        PUSH(self->slow, hold(layer));
    if (work_is_refinement(work))
        return;
    budget_progress(work->budget, "checking with BDDs: recovery of more than %lld steps, %d nodes",
                    (long long)lambda, bdd_getnodenum());
    if (work->options.skips_states)
        return;
    channel_send(MESSAGE_MEMORY, &(size_t){encoding_bytes()}, sizeof(size_t));
    send_diagram(MESSAGE_LAYER, encoding_export(&self->system.encoding, layer));
}

// From the states with λ > k to those with λ > k + 1.
static BDD next_layer(const Survey *self, BDD layer, BDD before, BDD deadlocks) {
    if (self->system.work->problem->stabilization != STABILIZATION_WEAK) {
        BDD next =
            relation_image(&self->steps, BACKWARD, layer, self->is_closed ? EVERYTHING : self->outside);
        add_all(&next, hold(deadlocks));
        return next;
    }
    BDD frontier = without(before, layer), next = hold(layer);
    remove_all(&next, relation_image(&self->steps, BACKWARD, frontier, EVERYTHING));
    drop(frontier);
    return next;
}

// Returns the greatest finite λ, and sends a state that has it.
static int64_t measure_recovery(Survey *self, BDD deadlocks) {
    Encoding *encoding = &self->system.encoding;
    BDD before = hold(encoding->all), layer = hold(self->outside);
    int64_t lambda = 0;
    for (;; lambda++) {
        keep_layer(self, layer, lambda);
        BDD next = next_layer(self, layer, before, deadlocks);
        if (next == layer) {
            self->endless = next;
            break;
        }
        replace(&before, layer);
        layer = next;
    }
    if (self->endless == NOTHING) {
        Path worst = {0};
        drop(path_pick(&worst, &self->steps, before));
        channel_send(MESSAGE_WORST_STATE, worst.points, encoding->mode * sizeof(Digit));
        free(worst.points);
    }
    drop(before);
    drop(layer);
    return lambda;
}

// True if random runs meet a livelock, which is then offered.
static bool walks_find_livelock(Survey *self) {
    Work work = *self->system.work;
    Problem strong = *work.problem;
    if (strong.stabilization == STABILIZATION_WEAK || strong.stabilization == STABILIZATION_IDEAL ||
        work_has_implicit_legitimacy(&work))
        return false;
    strong.stabilization = STABILIZATION_STRONG;
    strong.max_recovery = UNBOUNDED;
    work.problem = &strong;
    Collector runs = collector_start(&work);
    walks_check(&work, &runs);
    bool is_found = !collector_is_empty(&runs);
    if (is_found)
        collector_add(&self->collector, *collector_best(&runs));
    collector_release(&runs);
    return is_found;
}

// A protocol that is known to fail needs no λ, which is the dearest thing to find, unless the caller will ask
// about its states. True if there is a counterexample that no livelock, second move or recovery undercuts.
static bool fails_early(Survey *self) {
    if (!self->system.work->options.skips_states)
        return false;
    if (!collector_is_empty(&self->collector))
        return true;
    if (self->outside == NOTHING || !walks_find_livelock(self))
        return false;
    survey_shorter_livelock(self);
    return true;
}

// Returns the greatest finite λ.
static int64_t find_failures_of_recovery(Survey *self, BDD deadlocks) {
    const Work *work = self->system.work;
    const Problem *problem = work->problem;
    int64_t lambda = measure_recovery(self, deadlocks);
    if (problem->stabilization == STABILIZATION_IDEAL)
        return lambda;
    if (self->endless != NOTHING) {
        survey_livelocks(self);
        return lambda;
    }
    if (problem->stabilization == STABILIZATION_MONOTONIC && !work_is_refinement(work))
        survey_second_moves(self);
    if (problem->max_recovery != UNBOUNDED && lambda > problem->max_recovery)
        survey_slow_recoveries(self);
    return lambda;
}

// Returns λ, if it comes to that.
static int64_t find_failures(Survey *self) {
    const Work *work = self->system.work;
    const Problem *problem = work->problem;
    Collector *collector = &self->collector;
    bool is_ideal = problem->stabilization == STABILIZATION_IDEAL,
         is_implicit = work_has_implicit_legitimacy(work);
    BDD deadlocks = both(self->system.idle, self->outside);
    collector_begin(collector, 1);
    if (!is_ideal)
        survey_offer_states(self, deadlocks, counterexample_of(COUNTEREXAMPLE_DEADLOCK));
    else if (!is_implicit)
        survey_offer_states(self, self->outside, counterexample_of(COUNTEREXAMPLE_REQUIREMENT));
    self->is_closed = is_implicit || survey_closure(self);
    if (work_is_refinement(work) && !is_ideal && problem->stabilization == STABILIZATION_MONOTONIC &&
        collector_is_empty(collector))
        survey_second_moves(self);
    if (work_is_refinement(work) && !collector_is_empty(collector))
        return LAMBDA_UNKNOWN;
    int64_t lambda = fails_early(self) ? LAMBDA_UNKNOWN : find_failures_of_recovery(self, deadlocks);
    survey_requirements(self);
    survey_somewheres(self);
    Counterexample *best = collector_best(collector);
    if (best && is_implicit && !work_is_refinement(work) && best->kind <= COUNTEREXAMPLE_LIVELOCK)
        best->excluded_by = survey_excluding_requirement(self, best);
    return lambda;
}

_Noreturn void symbolic_serve(const Work *request, size_t most_nodes, int channel) {
    channel_open(channel);
    // The parent watches the clock.
    Budget budget = {.memory = request->budget->memory,
                     .progress = request->budget->progress ? send_progress : NULL};
    Work work = *request;
    work.budget = &budget;
    Survey survey = {.collector = collector_start(&work)};
    if (!work_is_refinement(&work))
        budget_progress(&budget, "checking with BDDs: the legitimate states");
    system_start(&survey.system, &work, most_nodes);
    survey.steps = (Relation){&survey.system.encoding, survey.system.steps, false};
    survey_legitimate_states(&survey);
    Diagram *legitimate = encoding_export(&survey.system.encoding, survey.legitimate);
    Findings findings = {.legitimate_states = encoding_count(&survey.system.encoding, legitimate)};
    send_diagram(MESSAGE_LEGITIMATE, legitimate);
    findings.lambda = find_failures(&survey);
    collector_finish(&survey.collector, &findings);
    for (size_t i = 0; i < findings.counterexample_count; i++) {
        const Counterexample *found = &findings.counterexamples[i];
        channel_send(MESSAGE_STATES, found->states,
                     found->length * work.problem->variable_count * sizeof(Digit));
        channel_send(MESSAGE_COUNTEREXAMPLE, found, sizeof *found);
    }
    channel_send(MESSAGE_FINDINGS, &findings, sizeof findings);
    _exit(0);
}
