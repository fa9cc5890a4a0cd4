// The keeper runs on each host of an experiment, as the parent of its nodes. It needs only the C library.
//
// An order on standard input is a line "VERB NUMBER SIZE" and then SIZE bytes, which are NUL-ended words.
// A report on standard output is a line "selfstab VERB NUMBER TEXT".
//
//   order                      reports
//   file MODE: path, content   done
//   reserve COUNT: address     port PORT for each, then done, with "own" or "foreign" for the address
//   listen                     port PORT, then done
//   reach MS: address, port, name, and so on
//                              done, if each takes a connection within MS milliseconds
//   try: command               done, if it exits with 0
//   start NODE: command        logged NODE LINE; exited NODE HOW
//   kill NODE                  killed NODE
//   pause NODE, resume NODE, beat
//   expect COUNT               nothing; says how many nodes will be started
//
// `failed 0 WHY` may stand for `done`. Unasked, the keeper reports `done` when it starts, and `beat` often.
#ifndef SELFSTAB_LAUNCH_KEEPER_H
#define SELFSTAB_LAUNCH_KEEPER_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum { LINE_LIMIT = 400 };

typedef struct {
    char *bytes;
    size_t length, capacity;
} Buffer;

typedef struct {
    pid_t process; // 0 while it is down
    int log;       // its standard error, or -1
    size_t length;
    char line[LINE_LIMIT], last_line[LINE_LIMIT];
} Charge;

typedef struct {
    Buffer orders, reports;
    Charge *nodes;
    size_t node_count;
    int niceness; // of its nodes
} Keeper;

// These exit when memory runs out, which ends the nodes too.
void *keeper_resize(void *block, size_t size);
void buffer_add(Buffer *self, const char *bytes, size_t length);
__attribute__((format(printf, 4, 5))) void keeper_report(Keeper *self, const char *verb, size_t number,
                                                         const char *format, ...);

void keeper_expect(Keeper *self, size_t count);
void keeper_start(Keeper *self, size_t node, char *const *words);
void keeper_kill(Keeper *self, size_t node);
void keeper_signal(Keeper *self, size_t node, int number);
void keeper_read_log(Keeper *self, size_t node);
void keeper_reap(Keeper *self);
void keeper_try(Keeper *self, char *const *words);

void keeper_reserve(Keeper *self, size_t count, const char *address);
void keeper_listen(Keeper *self);
void keeper_reach(Keeper *self, int milliseconds, char *const *words);

#endif
