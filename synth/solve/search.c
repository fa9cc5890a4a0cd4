// The loop over problems of ascending size. A larger one costs nothing until a candidate gets that far.
#include "synth/solve/search.h"

#include "synth/solve/acyclic.h"
#include "synth/solve/encode.h"
#include "synth/solve/refine.h"
#include "synth/solve/renaming.h"
#include "synth/solve/shortcut.h"

#include <math.h>

enum { COUNTEREXAMPLES_PER_ROUND = 64, MOST_CHECK_EFFORT = 200000 };

struct Search {
    Task *task;
    bool is_general;
    VECTOR(const Problem *) problems; // the task's is last
    Instance **instances;             // by problem; NULL until the first round
    Unknowns unknowns;
    double first_literals, check_effort;
    Protocol *found;
    int64_t lambda;
};

Search *search_new(Task *task, Shape shape, bool is_general, const Problem *const *smaller,
                   size_t smaller_count) {
    Search *self = NEW(Search, 1);
    *self = (Search){.task = task, .is_general = is_general, .unknowns.shape = shape};
    for (size_t i = 0; i < smaller_count; i++)
        PUSH(self->problems, smaller[i]);
    PUSH(self->problems, task->problem);
    const Problem *first = self->problems.items[0];
    self->first_literals = unknowns_size(task->problem, shape.layout);
    if (encode_is_worthwhile(first))
        self->first_literals += encode_size(first) / (shape.is_cyclic ? first->variables[0].size : 1);
    return self;
}

void search_free(Search *self) {
    if (!self)
        return;
    protocol_free(self->found);
    unknowns_release(&self->unknowns);
    free(self->problems.items);
    free(self->instances);
    free(self);
}

static double effort_spent(const Search *self) {
    return self->instances ? circuit_effort(self->unknowns.circuit) + self->check_effort : 0;
}

bool search_has_started(const Search *self) {
    return self->instances != NULL;
}

double search_effort(const Search *self) {
    return self->instances ? effort_spent(self) : self->first_literals;
}

double search_bytes(const Search *self) {
    return self->instances ? circuit_bytes(self->unknowns.circuit) : circuit_bytes_for(self->first_literals);
}

Unknowns *search_unknowns(Search *self) {
    return &self->unknowns;
}

static Instance *main_instance(const Search *self) {
    return self->instances[self->problems.count - 1];
}

static bool encode(Search *self, Instance *instance) {
    return encode_states(instance, &self->unknowns.arena, self->task->budget, self->task->error);
}

// The shortest protocol may take two moves where one would do, so its shapes keep them.
static bool takes_shortcuts(const Search *self) {
    bool takes = self->is_general || self->task->options->goal != GOAL_SIZE;
    for (size_t i = 0; i < self->problems.count; i++)
        takes &= shortcut_loses_nothing(self->problems.items[i]);
    return takes;
}

static bool start(Search *self) {
    self->unknowns.circuit = circuit_new(self->task->engine);
    self->instances = NEW(Instance *, self->problems.count);
    for (size_t i = self->problems.count; i-- > 0;)
        self->instances[i] = unknowns_instance(&self->unknowns, self->problems.items[i]);
    main_instance(self)->problem.max_recovery = self->task->max_recovery;
    if (self->unknowns.shape.is_acyclic)
        acyclic_encode(&self->unknowns, main_instance(self));
    else if (takes_shortcuts(self))
        shortcut_encode(&self->unknowns);
    Instance *first = self->instances[0];
    if (!encode_is_worthwhile(&first->problem))
        return true;
    if (!encode(self, first))
        return false;
    // Renaming would scramble the copies and increments that make a protocol short, and a caller's `accept`
    // may tell renamings apart.
    const SolveOptions *options = self->task->options;
    if (self->is_general && self->problems.count == 1 && options->goal != GOAL_SIZE && !options->accept)
        renaming_break(first);
    return true;
}

static Check *run_check(Search *self, const Instance *instance, const Protocol *candidate,
                        bool assumes_legitimate, size_t counterexamples) {
    const Problem *problem = &instance->problem;
    double states = problem_state_count(problem);
    uint8_t *assumed = assumes_legitimate ? NEW(uint8_t, (size_t)states) : NULL;
    for (size_t number = 0; assumed && number < (size_t)states; number++)
        assumed[number] = circuit_value(instance->circuit, instance->legitimate[number]);
    CheckOptions options = {.checker = assumed ? CHECKER_EXPLICIT : self->task->options->checker,
                            .counterexamples = counterexamples,
                            .skips_states = true,
                            .assumed_legitimate = assumed};
    Check *check = check_run(problem, candidate, &options, self->task->budget, self->task->error);
    free(assumed);
    // A failure shows early.
    double share = check && check_findings(check)->verdict == VERDICT_FAILS && !assumed ? 0.1 : 1;
    self->check_effort += 50 + share * fmin(states * (double)problem->process_count / 40, MOST_CHECK_EFFORT);
    return check;
}

static bool learn(Search *self, Instance *instance, const Protocol *candidate, const Findings *findings) {
    bool has_clauses = instance->legitimate || !problem_has_implicit_legitimacy(&instance->problem);
    for (size_t i = 0; has_clauses && i < findings->counterexample_count; i++)
        if (!refine(instance, candidate, &findings->counterexamples[i], self->task->error))
            return false;
    // Few plain protocols get past the smaller sizes, so it is cheaper to exclude them one by one.
    bool excludes = !has_clauses && self->unknowns.shape.is_plain;
    if (!instance->legitimate && !excludes && encode_is_worthwhile(&instance->problem))
        return encode(self, instance);
    if (!has_clauses)
        refine_exclude(instance);
    return true;
}

static Round judge_once(Search *self, Instance *instance, const Protocol *candidate, bool assumes_legitimate,
                        bool learns) {
    Check *check =
        run_check(self, instance, candidate, assumes_legitimate, learns ? COUNTEREXAMPLES_PER_ROUND : 1);
    if (!check)
        return ROUND_FAILED;
    const Findings *findings = check_findings(check);
    self->lambda = findings->lambda;
    Round round = findings->verdict == VERDICT_HOLDS ? ROUND_FOUND : ROUND_GOES_ON;
    if (round == ROUND_GOES_ON && learns && !learn(self, instance, candidate, findings))
        round = ROUND_FAILED;
    check_free(check);
    return round;
}

// With implicit legitimate states, counterexamples are sought against the solver's own set. Against the
// largest set, they need not exclude the model, and the same candidate could come back for ever. But the
// largest set decides the verdict and λ. In a narrow shape it pays to ask it first: a protocol that fails
// there is excluded whatever set the solver might choose for it.
static Round judge(Search *self, Instance *instance, const Protocol *candidate) {
    if (!instance->legitimate || !problem_has_implicit_legitimacy(&instance->problem))
        return judge_once(self, instance, candidate, false, true);
    Round round = self->is_general ? ROUND_GOES_ON : judge_once(self, instance, candidate, false, false);
    if (round != ROUND_GOES_ON)
        return round;
    round = judge_once(self, instance, candidate, true, true);
    if (round == ROUND_GOES_ON && !self->is_general)
        refine_exclude(instance);
    if (round != ROUND_FOUND)
        return round;
    round = judge_once(self, instance, candidate, false, false);
    if (round != ROUND_GOES_ON)
        return round;
    error_set(self->task->error, ERROR_INTERNAL,
              "a protocol holds for some legitimate states, but not for the most");
    return ROUND_FAILED;
}

static Round judge_at_every_size(Search *self) {
    Task *task = self->task;
    task->candidates++;
    for (size_t i = 0; i < self->problems.count; i++) {
        protocol_free(self->found);
        self->found = instance_candidate(self->instances[i]);
        Round round = judge(self, self->instances[i], self->found);
        if (round != ROUND_FOUND)
            return round;
    }
    if (!task->options->accept || task->options->accept(task->options->context, self->found))
        return ROUND_FOUND;
    task->refusals++;
    search_exclude_found(self);
    return ROUND_GOES_ON;
}

static Round play_round(Search *self, const Literal *assumptions, size_t count) {
    Task *task = self->task;
    if (!budget_allows(task->budget, task->error) || (!self->instances && !start(self)))
        return ROUND_FAILED;
    Instance *instance = main_instance(self);
    if (instance->problem.max_recovery != task->max_recovery) {
        instance->problem.max_recovery = task->max_recovery;
        if (!encode_recovery(instance, &self->unknowns.arena, task->budget, task->error))
            return ROUND_FAILED;
    }
    SatAnswer answer = circuit_solve(self->unknowns.circuit, assumptions, count);
    // An interrupted solver is not believed, whatever it says.
    if (!budget_allows(task->budget, task->error))
        return ROUND_FAILED;
    if (answer == SAT_BROKEN) {
        error_set(task->error, ERROR_LIMIT,
                  "the solver gave up, most likely for lack of memory; try a smaller problem");
        return ROUND_FAILED;
    }
    return answer == SAT_YES ? judge_at_every_size(self) : answer == SAT_NO ? ROUND_EXHAUSTED : ROUND_GOES_ON;
}

Round search_round(Search *self, const Literal *assumptions, size_t count) {
    double before = effort_spent(self);
    Round round = play_round(self, assumptions, count);
    self->task->effort += effort_spent(self) - before;
    return round;
}

Protocol *search_take(Search *self, int64_t *lambda) {
    Protocol *found = self->found;
    self->found = NULL;
    *lambda = self->lambda;
    return found;
}

void search_exclude_found(Search *self) {
    refine_exclude(main_instance(self));
}
