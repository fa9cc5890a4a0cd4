// The lock and the synchronizer as pure state machines: safe in any weather, and live once the faults end.
#include "tests/runtime/node/simulation.h"
#include "tests/support/unit.h"

// CMakeLists.txt builds this from the lock's source, less one line.
extern const Arbiter lock_without_rule_4;

enum { STEPS = 1500000, PATIENCE = 400000 };

static const Climate fair = {.appetite = WANT_ALWAYS, .longest_delay = 5, .longest_turn = 3};

typedef struct {
    uint64_t steps, faults, turns, stale_turns, excused_turns;
} Tally;

static Climate random_climate(Chance *chance) {
    const unsigned percents[] = {0, 0, 10, 40};
    const uint64_t delays[] = {1, 10, TICK, 4ULL * TICK};
    return (Climate){.appetite = (Appetite)(WANT_ALWAYS + chance_below(chance, 3)),
                     .loss = percents[chance_below(chance, 4)],
                     .repetition = percents[chance_below(chance, 4)],
                     .longest_delay = delays[chance_below(chance, 4)],
                     .longest_turn = delays[chance_below(chance, 3)]};
}

static void storm(Simulation *simulation, Chance *chance, bool has_faults) {
    simulation->climate = random_climate(chance);
    simulation->climate.faults = !has_faults ? 0 : chance_below(chance, 4) ? 10 : 300;
    for (int i = 0; i < 1000; i++)
        simulation_step(simulation);
    simulation->climate.faults = 0;
}

// With the network as bad as before, everybody gets turns, and the rounds have stopped jumping.
static void assert_recovers(Simulation *simulation) {
    simulation->climate.appetite = WANT_ALWAYS;
    assert_true(simulation_await_turns(simulation, 2 * simulation->graph.count + 4, PATIENCE));
    uint64_t jumps = simulation->jumps, excused = simulation->excused_turns;
    assert_true(simulation_await_turns(simulation, 3, PATIENCE));
    assert_int_equal(simulation->jumps, jumps);
    assert_int_equal(simulation->excused_turns, excused);
}

// When nobody wants a turn, all learn the truth and the turns end.
static void assert_comes_to_rest(Simulation *simulation) {
    simulation->climate = fair;
    simulation->climate.appetite = WANT_NOTHING;
    simulation_run_for(simulation, 20ULL * TICK);
    uint64_t turns = simulation->actors[0].turns;
    simulation_run_for(simulation, 4ULL * TICK);
    assert_true(simulation_is_informed(simulation));
    assert_int_equal(simulation->actors[0].turns, turns);
    for (size_t p = 0; p < simulation->graph.count; p++)
        assert_true(simulation->actors[p].is_settled);
}

static Tally weather(const Arbiter *arbiter, uint64_t steps, bool has_faults, bool must_recover) {
    Tally tally = {0};
    for (uint64_t seed = 1; tally.steps < steps; seed++) {
        Chance chance = {seed};
        Simulation *simulation = simulation_new(arbiter, graph_random(&chance), seed);
        for (int i = 0; i < 4; i++) {
            storm(simulation, &chance, has_faults);
            if (must_recover)
                (i % 2 ? assert_recovers : assert_comes_to_rest)(simulation);
        }
        tally.steps += simulation->steps;
        tally.faults += simulation->faults;
        tally.stale_turns += simulation->stale_turns;
        tally.excused_turns += simulation->excused_turns;
        for (size_t p = 0; p < simulation->graph.count; p++)
            tally.turns += simulation->actors[p].turns;
        assert_true(has_faults || simulation->jumps == 0);
        simulation_free(simulation);
    }
    return tally;
}

static void assert_survives_everything(const Arbiter *arbiter) {
    Tally tally = weather(arbiter, STEPS, true, true);
    assert_int_equal(tally.stale_turns, 0);
    assert_true(tally.faults > 10000 && tally.turns > 10000 && tally.excused_turns > 100);

    tally = weather(arbiter, STEPS / 4, false, true);
    assert_int_equal(tally.stale_turns + tally.excused_turns, 0);
}

static void the_lock_survives_everything(void **state) {
    (void)state;
    assert_survives_everything(&edge_lock_arbiter);
}

static void the_synchronizer_survives_everything(void **state) {
    (void)state;
    assert_survives_everything(&synchronizer_arbiter);
}

static void without_rule_4_turns_are_stale(void **state) {
    (void)state;
    assert_true(weather(&lock_without_rule_4, 20000, false, false).stale_turns > 100);
}

static Graph graph_complete(size_t count) {
    Graph graph = {.count = count};
    for (size_t p = 0; p < count; p++)
        for (size_t other = 0; other < count; other++)
            graph.reads[p][other] = p != other;
    return graph;
}

// A long critical section looks like a crash to those who wait, and they give way to each other.
static void slow_turns_starve_nobody(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        Simulation *simulation = simulation_new(&edge_lock_arbiter, graph_complete(4), seed);
        simulation->climate = fair;
        simulation->climate.shortest_turn = simulation->climate.longest_turn = (5 + 3 * seed) * TICK;
        simulation_run_for(simulation, 60 * simulation->climate.longest_turn);
        for (size_t p = 0; p < 4; p++)
            assert_true(simulation->actors[p].turns >= 8);
        simulation_free(simulation);
    }
}

// Hands process 0 a request with this time, as from a peer whose clock was scrambled.
static void forge_request(Simulation *simulation, uint64_t time) {
    const Site *sender = simulation->actors[1].site;
    PeerMessage request = {.stamp = sender->stamp, .asks = true, .time = time, .values = sender->view};
    edge_lock_arbiter.receive(simulation->actors[0].arbitration, 0, &request);
}

static void a_clock_that_wraps_starves_nobody(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 64; seed++) {
        Simulation *simulation = simulation_new(&edge_lock_arbiter, graph_complete(4), seed);
        simulation->climate = fair;
        simulation->climate.shortest_turn = simulation->climate.longest_turn = 20;
        forge_request(simulation, (seed % 2 ? 0 : 1ULL << 63) - 1 - seed / 2 % 8);
        assert_true(simulation_await_turns(simulation, 20, 5000));
        simulation_free(simulation);
    }
}

static void a_node_that_is_down_stops_only_its_peers(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        Simulation *simulation = simulation_new(&edge_lock_arbiter, graph_uniring(6), seed);
        simulation->climate = fair;
        while (simulation->steps < 100 + seed || simulation->actors[0].is_in_turn)
            simulation_step(simulation);
        simulation->actors[0].is_down = true;
        simulation_run_for(simulation, 20ULL * TICK);
        Actor before[MOST_PROCESSES];
        memcpy(before, simulation->actors, sizeof before);
        simulation_run_for(simulation, 5ULL * TICK);
        for (size_t p = 1; p < 6; p++)
            assert_int_equal(simulation->actors[p].turns > before[p].turns, p != 1 && p != 5);
        simulation_free(simulation);
    }
}

// A wave of jumps that went round and round would show best on a long ring, and at the wrap.
static void jumps_die_out_on_a_long_ring(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        Simulation *simulation = simulation_new(&synchronizer_arbiter, graph_uniring(MOST_PROCESSES), seed);
        simulation->climate = fair;
        // A slope of rounds, which ends in a cliff.
        uint64_t foot = seed % 4 ? -(seed / 2 % 40) : 1000;
        for (size_t p = 0; p < MOST_PROCESSES; p++)
            simulation->actors[p].site->round = foot + p;
        assert_recovers(simulation);
        assert_true(simulation->jumps > 0);
        assert_int_equal(simulation->stale_turns, 0);
        simulation_free(simulation);
    }
}

// The unasked grant of rule 5 carries the token: one message to each peer, and no request.
static void a_token_moves_on_one_message(void **state) {
    (void)state;
    Simulation *simulation = simulation_new(&edge_lock_arbiter, graph_uniring(5), 1);
    simulation->climate = (Climate){.appetite = WANT_TO_MOVE, .longest_delay = 1};
    assert_true(simulation_await_turns(simulation, 40, PATIENCE));
    uint64_t start = simulation->now, messages = simulation->messages;
    assert_true(simulation_await_turns(simulation, 100, PATIENCE));
    assert_in_range(simulation->now - start, 495, 505);
    assert_in_range(simulation->messages - messages, 990, 1100);
    simulation_free(simulation);
}

// One message in ten arrives. Were a request and its answer both needed, a move would take a hundred ticks.
static void a_lost_grant_is_repeated(void **state) {
    (void)state;
    Simulation *simulation = simulation_new(&edge_lock_arbiter, graph_uniring(5), 1);
    simulation->climate = (Climate){.appetite = WANT_TO_MOVE, .loss = 90, .longest_delay = 1};
    assert_true(simulation_await_turns(simulation, 40, PATIENCE));
    assert_true(simulation->now < 5ULL * 40 * 15 * TICK);
    simulation_free(simulation);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lock_survives_everything),
        cmocka_unit_test(the_synchronizer_survives_everything),
        cmocka_unit_test(without_rule_4_turns_are_stale),
        cmocka_unit_test(slow_turns_starve_nobody),
        cmocka_unit_test(a_clock_that_wraps_starves_nobody),
        cmocka_unit_test(a_node_that_is_down_stops_only_its_peers),
        cmocka_unit_test(jumps_die_out_on_a_long_ring),
        cmocka_unit_test(a_token_moves_on_one_message),
        cmocka_unit_test(a_lost_grant_is_repeated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
