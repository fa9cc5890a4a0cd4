// Arbiters on a seeded network in memory, with a judge who sees every process's true state.
//
// A turn is *stale* if a value that it read was not the peer's true one: under the lock, at any time from the
// start of the turn to its end; in rounds, at the round before. Only these are excused, on each edge:
//   - under the lock, one turn after the peer crashed or was corrupted, or either end was scrambled;
//   - in rounds, two turns after the peer crashed, was corrupted or jumped, and four after a scramble.
#ifndef SELFSTAB_TESTS_NODE_SIMULATION_H
#define SELFSTAB_TESTS_NODE_SIMULATION_H

#include "runtime/node/arbiter.h"
#include "tests/runtime/node/sample.h"

// Times are in units of which a tick takes about TICK.
enum { TICK = 100, MOST_PACKETS = 512 };

typedef enum {
    WANT_NOTHING,
    WANT_ALWAYS,
    WANT_AT_TIMES,
    WANT_TO_MOVE, // as the sample's guards say
} Appetite;

typedef struct {
    Appetite appetite;
    unsigned loss, repetition; // in percent of the messages
    unsigned faults;           // in thousandths of the steps
    uint64_t longest_delay;    // each copy is delayed on its own, which reorders them
    uint64_t shortest_turn, longest_turn;
} Climate;

typedef struct Simulation Simulation;

typedef struct {
    Simulation *simulation;
    Sample sample;
    Site *site;
    void *arbitration;
    bool is_down, is_in_turn, wants_turn, is_settled;
    uint64_t tick_at, turn_ends_at;
    int32_t x_before[2]; // one and two rounds ago
    unsigned excuses[MOST_PROCESSES];
    uint64_t turns;
} Actor;

typedef struct {
    uint64_t due;
    size_t receiver;
    PeerMessage message;
    int32_t values[2];
} Packet;

struct Simulation {
    const Arbiter *arbiter;
    Graph graph;
    Climate climate;
    Chance chance;
    uint64_t now;
    Actor actors[MOST_PROCESSES];
    Packet packets[MOST_PACKETS];
    size_t packet_count;
    uint64_t steps, faults, jumps, messages;
    uint64_t stale_turns, excused_turns;
};

Simulation *simulation_new(const Arbiter *arbiter, Graph graph, uint64_t seed);
void simulation_free(Simulation *self);

// One delivery, tick, end of a turn or fault.
void simulation_step(Simulation *self);
void simulation_run_for(Simulation *self, uint64_t time);
// Runs until every process has taken this many more turns. False if that takes more than `most_steps`.
bool simulation_await_turns(Simulation *self, uint64_t turns, uint64_t most_steps);
// Whether every view shows the true values.
bool simulation_is_informed(const Simulation *self);

// A connected graph of 2 to 6 processes: a ring, a tree, a complete or a random one, some edges one-way.
Graph graph_random(Chance *chance);

#endif
