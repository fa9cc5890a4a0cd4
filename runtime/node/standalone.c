// A node as a program of its own: its command line, its signals and its output.
#include "runtime/node/node.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

enum { EXIT_USAGE = 2, EXIT_CANNOT_START = 3 };

// How often to try again to print to a reader that has fallen behind.
enum { RETRY_MS = 100 };

static const char usage[] =
    "Usage: %s [OPTION...]\n"
    "Runs process %zu of the protocol %s, and prints each change as a line of JSON.\n\n"
    "  --config FILE   addresses and public keys; by default " CONFIGURATION_FILE "\n"
    "  --key FILE      its secret key; by default " NODE_KEY_FILE " beside that file\n"
    "  --faults        let the fault daemon control this node\n"
    "  --pace MS       wait this long before each move\n"
    "  --state V,...   start with these values of its own variables, not at random\n"
    "  --quiet         print no JSON lines\n"
    "  --lifeline      end when standard input does\n"
    "  --check         check the configuration and the key, and end\n";

typedef struct {
    const SelfstabProgram *program;
    SelfstabOptions options;
    int32_t *state;
    bool has_lifeline, only_checks, only_helps;
    uint64_t unprinted; // changes since the last line
} Standalone;

static void log_line(const char *line, void *context) {
    const Standalone *self = context;
    fprintf(stderr, "%s[%zu]: %s\n", self->program->protocol, self->program->process, line);
}

// Prints a key. Names are identifiers, and stand here without their index.
static void print_key(size_t position, const char *name) {
    printf("%s\"%.*s\": ", position ? ", " : "", (int)strcspn(name, "["), name);
}

static void print_value(const SelfstabVariable *variable, int32_t value) {
    if (variable->labels && value >= 0 && (size_t)value < variable->size)
        printf("\"%s\"", variable->labels[value]);
    else if (variable->is_boolean)
        printf("%s", value ? "true" : "false");
    else
        printf("%" PRId32, value);
}

// A slow reader must not stop the protocol. It misses lines, and the next one says how many.
static void print_latest(Standalone *self, SelfstabNode *node) {
    const SelfstabProgram *program = self->program;
    if (!self->unprinted || poll(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, 0) != 1)
        return;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    printf("{\"time\": %lld.%06ld, \"process\": %zu, \"state\": {", (long long)now.tv_sec, now.tv_nsec / 1000,
           program->process);
    for (size_t i = 0; i < program->own_count; i++) {
        print_key(i, program->variables[i].name);
        print_value(&program->variables[i], node->site->view[i]);
    }
    printf("}, \"predicates\": {");
    for (size_t i = 0; i < program->predicate_count; i++) {
        print_key(i, program->predicates[i].name);
        printf("%s", program->predicates[i].holds(node->site->view) ? "true" : "false");
    }
    printf("}, \"moves\": %" PRIu64 ", \"skipped\": %" PRIu64 "}\n",
           selfstab_node_count(node, SELFSTAB_MOVES), self->unprinted - 1);
    fflush(stdout);
    self->unprinted = 0;
}

static void print_change(SelfstabNode *node, void *context) {
    Standalone *self = context;
    self->unprinted++;
    print_latest(self, node);
}

static bool parse_state(Standalone *self, const char *text, Failure *failure) {
    size_t count = self->program->own_count;
    for (size_t i = 0; i < count; i++) {
        char *end;
        long long value = strtoll(text, &end, 10);
        if (end == text || *end != (i + 1 < count ? ',' : '\0') || value < INT32_MIN || value > INT32_MAX)
            return FAILURE(failure, "--state takes one number for each of the process's %zu variables",
                           count);
        self->state[i] = (int32_t)value;
        if (!variable_allows(&self->program->variables[i], self->state[i]))
            return FAILURE(failure, "%lld is not in the domain of %s", value,
                           self->program->variables[i].name);
        text = end + 1;
    }
    self->options.state = self->state;
    return true;
}

static bool parse_pace(Standalone *self, const char *text, Failure *failure) {
    char *end;
    self->options.pace = strtod(text, &end) / 1000;
    return (end != text && !*end && self->options.pace >= 0 && self->options.pace <= 1e6) ||
           FAILURE(failure, "--pace takes a number of milliseconds, not '%s'", text);
}

// Within a cluster of letters, getopt has not moved on, so `word` is then the one before.
static bool refuse_option(const char *word, Failure *failure) {
    if (optopt && !(strncmp(word, "--", 2) == 0 && strchr(word, '=')))
        return FAILURE(failure, "there is no option '-%c'; see --help", optopt);
    return FAILURE(failure, "there is no option '%s'; see --help", word);
}

static bool parse_words(Standalone *self, int count, char **words, Failure *failure) {
    static const struct option known[] = {
        {"config", required_argument, NULL, 'c'}, {"key", required_argument, NULL, 'k'},
        {"faults", no_argument, NULL, 'f'},       {"pace", required_argument, NULL, 'p'},
        {"state", required_argument, NULL, 's'},  {"quiet", no_argument, NULL, 'q'},
        {"lifeline", no_argument, NULL, 'l'},     {"check", no_argument, NULL, 'C'},
        {"help", no_argument, NULL, 'h'},         {NULL, 0, NULL, 0},
    };
    bool is_sound = true;
    for (int letter; is_sound && (letter = getopt_long(count, words, ":h", known, NULL)) != -1;)
        switch (letter) {
        case 'c': self->options.configuration = optarg; break;
        case 'k': self->options.key = optarg; break;
        case 'f': self->options.opens_fault_channel = true; break;
        case 'p': is_sound = parse_pace(self, optarg, failure); break;
        case 's': is_sound = parse_state(self, optarg, failure); break;
        case 'q': self->options.on_change = NULL; break;
        case 'l': self->has_lifeline = true; break;
        case 'C': self->only_checks = true; break;
        case 'h': self->only_helps = true; break;
        case ':': return FAILURE(failure, "%s needs a value", words[optind - 1]);
        default: return refuse_option(words[optind - 1], failure);
        }
    return is_sound && (optind == count || FAILURE(failure, "'%s' is no option; see --help", words[optind]));
}

// Blocks the signals that end the node, before libzmq starts its threads, and returns their descriptor.
static int catch_signals(void) {
    struct sigaction hangup;
    sigaction(SIGHUP, NULL, &hangup);
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    if (hangup.sa_handler != SIG_IGN) // nohup
        sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    return signalfd(-1, &signals, SFD_CLOEXEC);
}

static bool input_has_ended(void) {
    char ignored[256];
    ssize_t length = read(STDIN_FILENO, ignored, sizeof ignored);
    return length == 0 || (length < 0 && errno != EINTR && errno != EAGAIN);
}

static void serve(Standalone *self, SelfstabNode *node, int signals) {
    struct pollfd sources[] = {{selfstab_node_descriptor(node), POLLIN, 0},
                               {signals, POLLIN, 0},
                               {self->has_lifeline ? STDIN_FILENO : -1, POLLIN, 0}};
    node->control.endings[node->control.ending_count++] = sources[1];
    node->control.endings[node->control.ending_count++] = (struct pollfd){sources[2].fd, POLLRDHUP, 0};
    while (!sources[1].revents && !(sources[2].revents && input_has_ended())) {
        selfstab_node_poll(node, 0);
        print_latest(self, node);
        poll(sources, sizeof sources / sizeof *sources, self->unprinted ? RETRY_MS : -1);
    }
}

static void log_start(const Station *station) {
    const NodeEntry *own = &station->configuration.nodes[station->program->process];
    station_log(station, "listening at %s:%u, %s, with fingerprint %016" PRIx64, own->address.host,
                own->address.port, station->gate ? "under CURVE" : "without keys",
                station->program->fingerprint);
    if (station->options.opens_fault_channel)
        station_log(station, "the fault channel is open at %s:%u", own->faults.host, own->faults.port);
}

static void log_end(const Station *station) {
    const uint64_t *counts = station->counts;
    station_log(station,
                "stopped after %" PRIu64 " moves and %" PRIu64 " messages; dropped %" PRIu64
                " malformed, %" PRIu64 " oversized, %" PRIu64 " out of domain, %" PRIu64 " foreign, %" PRIu64
                " unauthorized",
                counts[SELFSTAB_MOVES], counts[SELFSTAB_MESSAGES], counts[SELFSTAB_MALFORMED],
                counts[SELFSTAB_OVERSIZED], counts[SELFSTAB_OUT_OF_DOMAIN], counts[SELFSTAB_FOREIGN],
                counts[SELFSTAB_UNAUTHORIZED]);
}

static bool check(const Standalone *self, Failure *failure) {
    Station station;
    bool is_sound = station_configure(&station, self->program, &self->options, failure);
    station_close(&station);
    return is_sound;
}

static bool run(Standalone *self, Failure *failure) {
    transport_raise_file_limit();
    int signals = catch_signals();
    if (signals < 0)
        return FAILURE(failure, "cannot catch signals: %s", strerror(errno));
    SelfstabError error;
    SelfstabNode *node = selfstab_node_new(self->program, &self->options, &error);
    bool has_started = node || FAILURE(failure, "%s", error.message);
    if (node) {
        log_start(&node->station);
        serve(self, node, signals);
        log_end(&node->station);
    }
    selfstab_node_free(node);
    close(signals);
    return has_started;
}

int selfstab_main(const SelfstabProgram *program, int word_count, char **words) {
    Standalone self = {.program = program, .state = calloc(program->own_count + 1, sizeof(int32_t))};
    self.options = (SelfstabOptions){.context = &self, .on_change = print_change, .on_log = log_line};
    Failure failure = {"out of memory"};
    int status = EXIT_SUCCESS;
    if (!self.state || !parse_words(&self, word_count, words, &failure))
        status = EXIT_USAGE;
    else if (self.only_helps)
        printf(usage, words[0], program->process, program->protocol, program->process);
    else if (self.only_checks ? !check(&self, &failure) : !run(&self, &failure))
        status = EXIT_CANNOT_START;
    if (status != EXIT_SUCCESS)
        fprintf(stderr, "%s[%zu]: error: %s\n", program->protocol, program->process, failure.message);
    free(self.state);
    return status;
}
