// A node's sockets toward its peers: one inlet for all of them, and an outlet to each.
#ifndef SELFSTAB_NODE_LINKS_H
#define SELFSTAB_NODE_LINKS_H

#include "runtime/node/station.h"
#include "runtime/node/weather.h"

typedef struct Links Links;

// Sound messages go to `weather`. The rest are counted and dropped.
Links *links_new(Station *station, const Site *site, Weather *weather, Failure *failure);
void links_free(Links *self);

// If there is no connection, the message waits for one, until the next replaces it.
void links_send(Links *self, size_t peer, const PeerMessage *message);
// On TAG_OUTLET + peer.
void links_attend(Links *self, size_t peer);
// On TAG_INLET. False if more messages are waiting.
bool links_receive(Links *self, uint64_t now);
// Call it on each tick. It logs peers that fall silent, and replaces dead outlets.
void links_maintain(Links *self, uint64_t now);

#endif
