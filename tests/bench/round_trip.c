// round_trip [curve]: prints the median seconds of a bare ZeroMQ round trip between two processes on
// loopback.
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>
#include <zmq.h>

enum { TRIPS = 5000, MESSAGE_BYTES = 50, KEY_SIZE = 41, ENDPOINT_SIZE = 64 };

typedef struct {
    bool has_curve;
    char public_key[KEY_SIZE], secret_key[KEY_SIZE];
    int pipe[2]; // carries the server's endpoint
} Setting;

static void need(bool has_worked) {
    if (has_worked)
        return;
    fprintf(stderr, "round_trip: %s\n", zmq_strerror(errno));
    _exit(EXIT_FAILURE);
}

static void echo(const Setting *setting) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    void *socket = zmq_socket(zmq_ctx_new(), ZMQ_DEALER);
    need(!setting->has_curve ||
         (zmq_setsockopt(socket, ZMQ_CURVE_SERVER, &(int){1}, sizeof(int)) == 0 &&
          zmq_setsockopt(socket, ZMQ_CURVE_SECRETKEY, setting->secret_key, KEY_SIZE) == 0));
    char endpoint[ENDPOINT_SIZE] = "", message[MESSAGE_BYTES];
    need(zmq_bind(socket, "tcp://127.0.0.1:*") == 0 &&
         zmq_getsockopt(socket, ZMQ_LAST_ENDPOINT, endpoint, &(size_t){sizeof endpoint}) == 0 &&
         write(setting->pipe[1], endpoint, sizeof endpoint) > 0);
    for (;;)
        need(zmq_recv(socket, message, sizeof message, 0) > 0 &&
             zmq_send(socket, message, sizeof message, 0) > 0);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static int compare(const void *a, const void *b) {
    double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

static double measure(const Setting *setting) {
    void *socket = zmq_socket(zmq_ctx_new(), ZMQ_DEALER);
    need(!setting->has_curve ||
         (zmq_setsockopt(socket, ZMQ_CURVE_SERVERKEY, setting->public_key, KEY_SIZE) == 0 &&
          zmq_setsockopt(socket, ZMQ_CURVE_PUBLICKEY, setting->public_key, KEY_SIZE) == 0 &&
          zmq_setsockopt(socket, ZMQ_CURVE_SECRETKEY, setting->secret_key, KEY_SIZE) == 0));
    char endpoint[ENDPOINT_SIZE], message[MESSAGE_BYTES] = "";
    need(read(setting->pipe[0], endpoint, sizeof endpoint) > 0 && zmq_connect(socket, endpoint) == 0);
    double seconds[TRIPS];
    for (int i = 0; i < TRIPS; i++) {
        double start = now();
        need(zmq_send(socket, message, sizeof message, 0) > 0 &&
             zmq_recv(socket, message, sizeof message, 0) > 0);
        seconds[i] = now() - start;
    }
    qsort(seconds, TRIPS, sizeof *seconds, compare);
    return seconds[TRIPS / 2];
}

int main(int count, char **words) {
    Setting setting = {.has_curve = count > 1 && strcmp(words[1], "curve") == 0};
    need(pipe(setting.pipe) == 0 && zmq_curve_keypair(setting.public_key, setting.secret_key) == 0);
    pid_t child = fork();
    need(child >= 0);
    if (child == 0)
        echo(&setting);
    close(setting.pipe[1]);
    printf("%.9f\n", measure(&setting));
    return EXIT_SUCCESS;
}
