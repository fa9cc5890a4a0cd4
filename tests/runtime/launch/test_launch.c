// A local launch with the real keeper, and shells for nodes.
#include "runtime/launch/jobs.h"
#include "runtime/launch/launch.h"
#include "runtime/launch/scratch.h"
#include "synth/base/file.h"
#include "tests/support/unit.h"

#include <arpa/inet.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { NODES = 3 };

#define SHELL(script) ((const char *const[]){"/bin/sh", "-c", (script), NULL})

static const Budget unlimited = {.jobs = 2};

static int connect_launch(void **state) {
    Error error = {0};
    *state = launch_new(&(LaunchPlan){.node_count = NODES}, &unlimited, &error);
    return launch_connect(*state, KEEPER_FOLDER, "keeper", &error) ? 0 : -1;
}

static int free_launch(void **state) {
    launch_free(*state);
    return 0;
}

static LaunchEvent expect(Launch *launch, LaunchEventKind kind) {
    LaunchEvent event;
    while (!launch_next_event(launch, &event))
        poll(&(struct pollfd){launch_descriptor(launch), POLLIN, 0}, 1, -1);
    assert_int_equal(event.kind, kind);
    return event;
}

// Starts a node that logs a number, and returns it.
static pid_t start(Launch *launch, size_t node, const char *script) {
    launch_start(launch, node, SHELL(script));
    LaunchEvent event = expect(launch, LAUNCH_LOGGED);
    assert_int_equal(event.node, node);
    pid_t process = (pid_t)strtol(event.text, NULL, 10);
    assert_true(process > 1);
    return process;
}

static pid_t start_sleeper(Launch *launch, size_t node) {
    return start(launch, node, "echo $$ >&2; exec sleep 300");
}

// The letter that ps shows; a process that is gone counts as a zombie.
static char run_state(pid_t process) {
    char *path = string_format("/proc/%d/stat", process);
    Text content = {0};
    const char *end =
        file_read(path, 4096, &content, &(Error){0}) ? strrchr(text_string(&content), ')') : NULL;
    char letter = (end ? end + 2 : "Z")[0];
    text_release(&content);
    free(path);
    return letter;
}

static void await_state(pid_t process, char letter) {
    for (double deadline = clock_seconds() + 60; run_state(process) != letter; poll(NULL, 0, 2))
        assert_true(clock_seconds() < deadline);
}

static void kills_pauses_and_restarts(void **state) {
    pid_t first = start_sleeper(*state, 1), other = start_sleeper(*state, 2);
    launch_pause(*state, 1);
    await_state(first, 'T');
    launch_resume(*state, 1);
    await_state(first, 'S');
    launch_kill(*state, 1);
    assert_int_equal(expect(*state, LAUNCH_KILLED).node, 1);
    assert_int_equal(run_state(first), 'Z');
    pid_t second = start_sleeper(*state, 1), third = start_sleeper(*state, 1);
    assert_int_equal(run_state(second), 'Z');
    launch_pause(*state, 2);
    launch_free(*state);
    *state = NULL;
    assert_int_equal(run_state(third), 'Z');
    assert_int_equal(run_state(other), 'Z');
}

static void reports_how_a_node_ended(void **state) {
    launch_start(*state, 0, SHELL("printf 'no key' >&2; exit 3"));
    assert_string_equal(expect(*state, LAUNCH_LOGGED).text, "no key");
    assert_string_equal(expect(*state, LAUNCH_EXITED).text, "exited with status 3: no key");
    launch_start(*state, 0, SHELL("kill -9 $$"));
    assert_string_equal(expect(*state, LAUNCH_EXITED).text, "ended by signal 9 (Killed)");
}

static void nodes_end_with_their_keeper(void **state) {
    pid_t node = start_sleeper(*state, 0), keeper = start(*state, 1, "echo $PPID >&2; exec sleep 300");
    kill(keeper, SIGKILL);
    assert_non_null(strstr(expect(*state, LAUNCH_HOST_LOST).text, "lost host localhost"));
    await_state(node, 'Z');
    launch_kill(*state, 0);
    assert_false(launch_next_event(*state, &(LaunchEvent){0}));
}

static bool can_listen(uint16_t port, int reuses) {
    int handle = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(handle, SOL_SOCKET, SO_REUSEADDR, &reuses, sizeof reuses);
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    bool ok = bind(handle, (struct sockaddr *)&address, sizeof address) == 0 && listen(handle, 1) == 0;
    close(handle);
    return ok;
}

static void holds_ports_for_nodes(void **state) {
    uint16_t ports[2 * NODES] = {0};
    assert_true(launch_reserve(*state, 2, ports, &(Error){0}));
    assert_false(launch_host_is_behind_nat(*state, 0));
    for (size_t i = 0; i < LENGTH(ports); i++) {
        assert_false(can_listen(ports[i], 0));
        assert_true(can_listen(ports[i], 1));
        for (size_t k = 0; k < i; k++)
            assert_int_not_equal(ports[i], ports[k]);
    }
}

static void names_a_host_where_nodes_cannot_run(void **state) {
    Error error = {0};
    assert_true(launch_check(*state, (const char *const *[]){SHELL("true")}, &error));
    assert_false(
        launch_check(*state, (const char *const *[]){SHELL("echo no libfoo >&2; exit 127")}, &error));
    assert_int_equal(error.kind, ERROR_SYSTEM);
    assert_string_equal(
        error.message,
        "cannot use host localhost: a node cannot run there: it exited with status 127: no libfoo");
}

static long niceness_of_nodes(size_t node_count) {
    Error error = {0};
    Launch *launch = launch_new(&(LaunchPlan){.node_count = node_count}, &unlimited, &error);
    assert_true(launch_connect(launch, KEEPER_FOLDER, "keeper", &error) &&
                launch_check(launch, (const char *const *[]){SHELL("true")}, &error));
    launch_start(launch, 0, SHELL("nice >&2"));
    long niceness = strtol(expect(launch, LAUNCH_LOGGED).text, NULL, 10);
    launch_free(launch);
    return niceness;
}

static void only_a_crowd_yields_the_processor(void **state) {
    (void)state;
    long own = getpriority(PRIO_PROCESS, 0);
    assert_int_equal(niceness_of_nodes(64), own);
    assert_int_equal(niceness_of_nodes(1000000), own + 15 < 19 ? own + 15 : 19);
}

static void jobs_stop_at_a_failure_and_scratch_goes(void **state) {
    (void)state;
    Scratch scratch = {0};
    Error error = {0};
    assert_true(scratch_open(&scratch, &error));
    Words jobs = {0};
    Text complaints = {0};
    WORDS_ADD(&jobs, "sleep 300", "touch made", "echo broken >&2; false", "touch late");
    assert_false(jobs_run(&jobs, scratch.path, "testing", &unlimited, &complaints, &error));
    assert_string_equal(error.message, "broken");
    char *made = string_format("%s/made", scratch.path), *late = string_format("%s/late", scratch.path);
    assert_true(file_exists(made));
    assert_false(file_exists(late));
    scratch_close(&scratch);
    assert_false(file_exists(made));
    free(made);
    free(late);
    free(jobs.items);
    text_release(&complaints);
}

#define WITH_LAUNCH(test) cmocka_unit_test_setup_teardown(test, connect_launch, free_launch)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_LAUNCH(kills_pauses_and_restarts),
        WITH_LAUNCH(reports_how_a_node_ended),
        WITH_LAUNCH(nodes_end_with_their_keeper),
        WITH_LAUNCH(holds_ports_for_nodes),
        WITH_LAUNCH(names_a_host_where_nodes_cannot_run),
        cmocka_unit_test(only_a_crowd_yields_the_processor),
        cmocka_unit_test(jobs_stop_at_a_failure_and_scratch_goes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
