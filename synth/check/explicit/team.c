// Threads. Where one cannot be started, the others do its share.
#include "synth/check/explicit/team.h"

#include <pthread.h>

enum { STATES_FOR_A_THREAD = 1 << 16 };

typedef struct {
    Member member;
    void (*task)(Member *member);
    pthread_t thread;
} Helper;

static void *run_helper(void *context) {
    Helper *helper = context;
    helper->task(&helper->member);
    return NULL;
}

unsigned team_size(const Work *work, uint64_t states) {
    uint64_t worth = states / STATES_FOR_A_THREAD;
    uint64_t size = worth < work->budget->jobs ? worth : work->budget->jobs;
    return size ? (unsigned)size : 1;
}

void team_run(Team *self, uint64_t states, void (*task)(Member *member)) {
    size_t wanted = team_size(self->work, states) - 1, started = 0;
    Helper *helpers = NEW(Helper, wanted);
    for (; started < wanted; started++) {
        helpers[started] = (Helper){.member = {self, false}, .task = task};
        if (pthread_create(&helpers[started].thread, NULL, run_helper, &helpers[started]) != 0)
            break;
    }
    task(&(Member){self, true});
    for (size_t i = 0; i < started; i++)
        pthread_join(helpers[i].thread, NULL);
    free(helpers);
    work_continues(self->work);
}

bool member_continues(Member *self) {
    return !self->team->is_stopped && !budget_is_spent(self->team->work->budget);
}

bool member_claim(Member *self, uint64_t *first, uint64_t *end) {
    Team *team = self->team;
    *first = atomic_fetch_add(&team->next, team->piece);
    if (*first >= team->count || !member_continues(self))
        return false;
    *end = *first + team->piece < team->count ? *first + team->piece : team->count;
    if (self->is_leader && *first > 0 && !work_is_refinement(team->work))
        budget_progress(team->work->budget, "checking: %s, %.0f%%", team->activity,
                        100.0 * (double)*first / (double)team->count);
    return true;
}
