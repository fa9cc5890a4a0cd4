// The inside of a fleet, shared by the files that make it up.
#ifndef SELFSTAB_FAULTD_FLEET_INTERNAL_H
#define SELFSTAB_FAULTD_FLEET_INTERNAL_H

#include "runtime/faultd/fleet.h"
#include "runtime/wire/transport.h"
#include "synth/base/text.h"

typedef struct {
    void *socket;
    bool is_attached, may_have_news;
    bool has_ended;     // unasked, as the supervisor says
    uint64_t life;      // of the last batch
    uint64_t past_life; // which is over or doomed
    uint64_t sequence;  // of the next batch
    uint64_t asked, answered;
    double heard_at, told_at, connected_at;
    double
        offset; // of the daemon's clock from the node's; too great by the shortest transit, never too small
} Member;

struct Fleet {
    FleetPlan plan;
    const Roster *roster;
    Inbox *inbox;
    const Budget *budget;
    Configuration configuration;
    KeyPair keys;
    void *context;
    int epoll;
    Member *members;
    uint64_t session, last_number;
    double upkeep_at;
    Trouble trouble;
    Error error;
    RecordWriter writer;
    Report report; // with room for any node's
    Text name;
};

__attribute__((format(printf, 4, 5))) void fleet_complain(Fleet *self, Trouble trouble, ErrorKind kind,
                                                          const char *format, ...);
// Opens the node's socket, or replaces it.
bool fleet_connect(Fleet *self, size_t process, Failure *failure);
bool fleet_send(Fleet *self, size_t process, Order order);

#endif
