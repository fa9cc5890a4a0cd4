// shared_log PROCESS CONFIGURATION FILE [PACE_MS]
// One process of a token ring, which appends an entry to FILE each time that it holds the token.
#include "protocol.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum { WORK_MILLISECONDS = 2, DEFAULT_PACE_MILLISECONDS = 200 };

// The critical section. An entry takes two writes, so a second holder would show up between them.
static void append_entry(SelfstabNode *node, void *context) {
    int file = *(const int *)context;
    size_t process = selfstab_node_process(node);
    dprintf(file, "begin %zu\n", process);
    poll(NULL, 0, WORK_MILLISECONDS);
    dprintf(file, "end %zu\n", process);
}

static void print_log(const char *line, void *context) {
    (void)context;
    fprintf(stderr, "%s\n", line);
}

// A descriptor that becomes readable on Ctrl-C or SIGTERM.
static int watch_signals(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    return signalfd(-1, &signals, SFD_CLOEXEC);
}

// The application's own event loop, in which the node is one descriptor among others.
static void serve(SelfstabNode *node, int signals) {
    struct pollfd watches[] = {{selfstab_node_descriptor(node), POLLIN, 0}, {signals, POLLIN, 0}};
    while (!watches[1].revents)
        if (poll(watches, 2, -1) > 0 && watches[0].revents)
            selfstab_node_poll(node, 0);
}

static int take_part(const SelfstabProgram *program, const SelfstabOptions *options) {
    int signals = watch_signals();
    SelfstabError error;
    SelfstabNode *node = selfstab_node_new(program, options, &error);
    if (!node) {
        fprintf(stderr, "shared_log: %s\n", error.message);
        return EXIT_FAILURE;
    }
    serve(node, signals);
    selfstab_node_free(node);
    return EXIT_SUCCESS;
}

int main(int count, char **words) {
    char *end = NULL;
    SelfstabProgram *program =
        count == 4 || count == 5 ? protocol_program_new(strtoul(words[1], &end, 10)) : NULL;
    if (!program || end == words[1] || *end) {
        fprintf(stderr, "usage: shared_log PROCESS CONFIGURATION FILE [PACE_MS], with PROCESS below %zu\n",
                protocol_process_count());
        protocol_program_free(program);
        return EXIT_FAILURE;
    }
    int file = open(words[3], O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (file < 0)
        perror(words[3]);
    SelfstabOptions options = {
        .configuration = words[2],
        .pace = (count == 5 ? strtod(words[4], NULL) : DEFAULT_PACE_MILLISECONDS) / 1000,
        .context = &file,
        .on_critical_section = append_entry,
        .on_log = print_log,
    };
    int status = file < 0 ? EXIT_FAILURE : take_part(program, &options);
    protocol_program_free(program);
    return status;
}
