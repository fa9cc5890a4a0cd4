// The messages between nodes, and between a node and the fault daemon.
//
// Decoding checks the form of a message, and allocates nothing. Whether its values are in their domains is
// for the receiver to say.
#ifndef SELFSTAB_WIRE_MESSAGE_H
#define SELFSTAB_WIRE_MESSAGE_H

#include "runtime/wire/record.h"

enum { WIRE_VERSION = 1 };

// A moment in the history of a node's variables.
typedef struct {
    uint64_t life;  // drawn anew at each start; 0 in the stamp of a peer that has not been heard
    uint64_t epoch; // grows with each fault that its peers may have missed
    uint64_t count; // of the moves, inputs and faults of this life
} Stamp;

static inline bool stamp_same_epoch(Stamp a, Stamp b) {
    return a.life == b.life && a.epoch == b.epoch;
}

static inline bool stamp_equal(Stamp a, Stamp b) {
    return stamp_same_epoch(a, b) && a.count == b.count;
}

typedef enum {
    PEER_LOCK,
    PEER_ROUND,
    PEER_QUERY, // while the daemon dictates steps: asks for the values, and is echoed by the answer
    PEER_ANSWER,
} PeerKind;

// All that one node has to say to a peer, so that any message replaces all earlier ones.
typedef struct {
    PeerKind kind;
    uint64_t fingerprint;
    size_t sender, receiver;
    Stamp stamp;
    uint64_t nonce, echo; // the sender's own, and the receiver's as last heard
    bool grants, asks, holds;
    uint64_t time; // the priority of a request, or the round
    // The variables that the receiver reads; in PEER_ROUND, followed by the same of the round before.
    size_t value_count;
    int32_t *values;
} PeerMessage;

typedef enum {
    DECODED,
    DECODED_MALFORMED,
    DECODED_OVERSIZED, // far longer than any sound message
    DECODED_FOREIGN,   // of another protocol or version
} Decoded;

void peer_message_encode(const PeerMessage *self, RecordWriter *out);
// Set `fingerprint` to the one expected, `values` to a buffer and `value_count` to its size.
Decoded peer_message_decode(PeerMessage *self, const char *bytes, size_t size);

// The orders up to ORDER_PROBE change nothing, and are open to a daemon that only watches.
typedef enum {
    ORDER_ATTACH,
    ORDER_DETACH,
    ORDER_PING,     // renews the lease, as every order does
    ORDER_PROBE,    // asks for a REPORT_STATUS
    ORDER_HOLD,     // stop moving and granting; also gives a REPORT_STATUS
    ORDER_RELEASE,  // go on
    ORDER_SET,      // take `values` as the own variables
    ORDER_ARM,      // the same, right after the next move
    ORDER_FIRE,     // if still armed, now
    ORDER_SCRAMBLE, // from `seed`
    ORDER_NETWORK,  // treat incoming messages as the order says, and drop all from the processes in `values`
    ORDER_PAUSE,    // do nothing at all for `duration`
    ORDER_DIE,
    ORDER_READ,  // while held: fetch the peers' values, and answer once all are here
    ORDER_WRITE, // then: make the move to `values`
} OrderKind;

enum { CERTAINLY = 1000000 };

typedef struct {
    OrderKind kind;
    uint64_t fingerprint;
    uint64_t session; // tells daemons apart
    uint64_t number;  // to answer with; 0 for no answer
    // For ORDER_ATTACH: whether it will inject, and whether it wants the reports since the node's start.
    bool controls, wants_backlog;
    uint64_t seed;
    uint64_t duration;        // in microseconds: the lease, the pause or the greatest delay
    uint32_t drop, duplicate; // chances, out of CERTAINLY
    size_t value_count;
    int32_t *values;
} Order;

void order_encode(const Order *self, RecordWriter *out);
// As peer_message_decode.
Decoded order_decode(Order *self, const char *bytes, size_t size);

typedef enum {
    STANDING_ATTACHED,
    STANDING_DETACHED, // the node does not know this daemon: it has restarted, or the lease ran out
    STANDING_BUSY,     // another daemon controls it
    STANDING_FOREIGN,  // it runs another protocol
} Standing;

// Begins each message to the daemon. Reports follow.
typedef struct {
    Standing standing;
    size_t process;
    uint64_t life;
    uint64_t sequence; // counts the messages of one attachment, from 0
    uint64_t answered; // the number of the last order carried out
    uint64_t time;     // nanoseconds on the node's clock, as in reports
} Batch;

void batch_encode(const Batch *self, RecordWriter *out);
bool batch_decode(Batch *self, RecordReader *in);

typedef enum {
    REPORT_STATUS,
    REPORT_MOVE,
    REPORT_PASS,     // enabled in a round, and not chosen by its coin
    REPORT_DICTATED, // a move on ORDER_WRITE
    REPORT_INPUT,
    REPORT_FAULT,
    REPORT_SCRAMBLE,
    REPORT_JUMP, // the round number jumped, to meet a peer's
} ReportKind;

typedef struct {
    ReportKind kind;
    uint64_t time;
    Stamp stamp;     // after the event
    uint64_t round;  // after the event; 0 where there are no rounds
    bool is_enabled; // in REPORT_STATUS: on `view`, by the node's own guards
    int32_t *view;   // before the event
    int32_t *own;    // after it
    Stamp *heard;    // by peer: the moments that `view` shows
} Report;

// The lengths of a report's arrays, which both sides know.
typedef struct {
    size_t view_size, own_count, peer_count;
} ReportShape;

void report_encode(const Report *self, ReportShape shape, RecordWriter *out);
// The arrays must be in place.
bool report_decode(Report *self, ReportShape shape, RecordReader *in);

#endif
