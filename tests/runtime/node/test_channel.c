// What a node does on the fault daemon's orders, and when the daemon goes.
#include "tests/runtime/node/remote.h"

// Starts a ring and takes control of it.
static Rig *attach_all(void **state, Remote *remotes) {
    for (size_t p = 0; p < RIG_SIZE; p++) {
        rig_start(*state, p, (SelfstabOptions){.opens_fault_channel = true});
        remotes[p] = remote_connect(*state, p);
        assert_int_equal(remote_order(&remotes[p], order_to_attach(true)), STANDING_ATTACHED);
    }
    return *state;
}

static void order_all(Remote *remotes, Order order) {
    for (size_t p = 0; p < RIG_SIZE; p++)
        assert_int_equal(remote_order(&remotes[p], order), STANDING_ATTACHED);
}

static void every_move_is_reported(void **state) {
    Rig *rig = *state;
    for (size_t p = 0; p < RIG_SIZE; p++)
        rig_start(rig, p, (SelfstabOptions){.opens_fault_channel = true, .pace = 0.005});
    rig_await_moves(rig, 3);
    Remote remote = remote_connect(rig, 2);
    Order attach = order_to_attach(true);
    attach.wants_backlog = true;
    remote_order(&remote, attach);
    rig_await_moves(rig, 3);
    remote_order(&remote, (Order){.kind = ORDER_HOLD});
    assert_int_equal(remote.reports[REPORT_MOVE], rig_count(rig, 2, SELFSTAB_MOVES));
}

static void held_nodes_take_only_dictated_steps(void **state) {
    Remote remotes[RIG_SIZE];
    Rig *rig = attach_all(state, remotes);
    order_all(remotes, (Order){.kind = ORDER_HOLD});
    for (size_t p = 0; p < RIG_SIZE; p++)
        remote_order(&remotes[p], ORDER_WITH_X(ORDER_SET, (int32_t)p + 1));
    // Processes 1 and 2 move together, each on the value from before the step.
    order_all(remotes, (Order){.kind = ORDER_READ});
    remote_order(&remotes[1], ORDER_WITH_X(ORDER_WRITE, 1));
    remote_order(&remotes[2], ORDER_WITH_X(ORDER_WRITE, 2));
    remote_order(&remotes[3], ORDER_WITH_X(ORDER_WRITE, 9)); // no move of its own
    const int32_t expected[RIG_SIZE] = {1, 1, 2, 4};
    for (size_t p = 0; p < RIG_SIZE; p++) {
        assert_int_equal(rig_value(rig, p, "x"), expected[p]);
        assert_int_equal(remotes[p].reports[REPORT_DICTATED], p == 1 || p == 2);
    }
    order_all(remotes, (Order){.kind = ORDER_RELEASE});
    rig_await_moves(rig, 5);
}

static void a_fault_can_wait_for_the_next_move(void **state) {
    Remote remotes[RIG_SIZE];
    Rig *rig = attach_all(state, remotes);
    remote_order(&remotes[1], ORDER_WITH_X(ORDER_ARM, 9));
    RIG_AWAIT(rig, remote_receive(&remotes[1]) && remotes[1].reports[REPORT_FAULT]);
    remote_order(&remotes[1], (Order){.kind = ORDER_FIRE});
    assert_int_equal(remotes[1].reports[REPORT_FAULT], 1);
}

static void endure_scrambling_in_bad_weather(void **state) {
    Remote remotes[RIG_SIZE];
    Rig *rig = attach_all(state, remotes);
    order_all(
        remotes,
        (Order){.kind = ORDER_NETWORK, .drop = CERTAINLY / 10, .duplicate = CERTAINLY / 4, .duration = 1000});
    for (uint64_t seed = 0; seed < 16; seed++) {
        remote_order(&remotes[seed % RIG_SIZE], (Order){.kind = ORDER_SCRAMBLE, .seed = seed});
        rig_await_moves(rig, 2);
    }
    assert_int_equal(remotes[0].reports[REPORT_SCRAMBLE], 16 / RIG_SIZE);
}

static void the_lock_endures_scrambling(void **state) {
    endure_scrambling_in_bad_weather(state);
}

static void rounds_endure_scrambling(void **state) {
    for (size_t p = 0; p < RIG_SIZE; p++)
        ((Rig *)*state)->samples[p].program.timing = SELFSTAB_SYNCHRONOUS;
    endure_scrambling_in_bad_weather(state);
}

static void a_cut_link_stops_news_one_way(void **state) {
    Remote remotes[RIG_SIZE];
    Rig *rig = attach_all(state, remotes);
    remote_order(&remotes[1], (Order){.kind = ORDER_NETWORK, .value_count = 1, .values = &(int32_t){0}});
    int32_t known = rig_value(rig, 1, "x[0]");
    remote_order(&remotes[0], ORDER_WITH_X(ORDER_SET, (known + 8) % VALUE_COUNT));
    uint64_t messages = rig_count(rig, 0, SELFSTAB_MESSAGES);
    RIG_AWAIT(rig, rig_count(rig, 0, SELFSTAB_MESSAGES) >= messages + 10);
    assert_int_equal(rig_value(rig, 1, "x[0]"), known);
    order_all(remotes, (Order){.kind = ORDER_NETWORK});
    rig_await_moves(rig, 5);
}

static void one_daemon_controls_at_a_time(void **state) {
    Remote remotes[RIG_SIZE];
    Rig *rig = attach_all(state, remotes);
    Remote second = remote_connect(rig, 0);
    assert_int_equal(remote_order(&second, order_to_attach(true)), STANDING_BUSY);
    remote_order(&remotes[0], (Order){.kind = ORDER_DETACH});
    assert_int_equal(remote_order(&second, order_to_attach(true)), STANDING_ATTACHED);
}

static void nodes_go_on_when_the_daemon_dies(void **state) {
    Remote remotes[RIG_SIZE];
    Rig *rig = attach_all(state, remotes);
    order_all(remotes, (Order){.kind = ORDER_NETWORK, .drop = CERTAINLY});
    order_all(remotes, (Order){.kind = ORDER_HOLD});
    for (; rig->socket_count > 0; rig->socket_count--)
        transport_close(rig->sockets[rig->socket_count - 1]);
    rig_await_moves(rig, 5);
    assert_non_null(strstr(rig->log, "the fault daemon is gone"));
}

static void nodes_go_on_when_the_daemon_falls_silent(void **state) {
    Rig *rig = *state;
    for (size_t p = 0; p < RIG_SIZE; p++)
        rig_start(rig, p, (SelfstabOptions){.opens_fault_channel = true});
    Remote remote = remote_connect(rig, 0);
    remote_send(&remote, (Order){.kind = ORDER_ATTACH, .controls = true, .duration = 200000});
    remote_order(&remote, (Order){.kind = ORDER_HOLD});
    RIG_AWAIT(rig, strstr(rig->log, "the fault daemon is gone"));
    rig_await_moves(rig, 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(every_move_is_reported),
        rig_test(held_nodes_take_only_dictated_steps),
        rig_test(a_fault_can_wait_for_the_next_move),
        rig_test(the_lock_endures_scrambling),
        rig_test(rounds_endure_scrambling),
        rig_test(a_cut_link_stops_news_one_way),
        rig_test(one_daemon_controls_at_a_time),
        rig_test(nodes_go_on_when_the_daemon_dies),
        rig_test(nodes_go_on_when_the_daemon_falls_silent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
