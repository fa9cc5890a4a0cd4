// Lays each message out as a record. The version and the fingerprint come first in every release.
#include "runtime/wire/message.h"

enum { STAMP_LENGTH = 3 };

// Far above any sound message, bar its values.
enum { HEADER_BYTES = 512, VALUE_BYTES = 9 };

static void put_stamp(RecordWriter *out, Stamp stamp) {
    record_put(out, stamp.life);
    record_put(out, stamp.epoch);
    record_put(out, stamp.count);
}

static Stamp get_stamp(RecordReader *in) {
    Stamp stamp;
    stamp.life = record_get(in);
    stamp.epoch = record_get(in);
    stamp.count = record_get(in);
    return stamp;
}

static bool get_flag(RecordReader *in) {
    return record_get_at_most(in, 1) != 0;
}

static void begin_message(RecordWriter *out, uint64_t fingerprint, size_t length) {
    record_begin(out, 2 + length);
    record_put(out, WIRE_VERSION);
    record_put(out, fingerprint);
}

static Decoded open_message(RecordReader *in, uint64_t fingerprint, size_t most_values) {
    record_open(in);
    bool is_foreign = record_get(in) != WIRE_VERSION;
    is_foreign |= record_get(in) != fingerprint;
    if (is_foreign && !in->is_broken)
        return DECODED_FOREIGN;
    return in->size > HEADER_BYTES + VALUE_BYTES * most_values ? DECODED_OVERSIZED : DECODED;
}

// Reads the values that end a message.
static Decoded end_message(RecordReader *in, int32_t *values, size_t *count) {
    if (in->left > *count)
        return DECODED_MALFORMED;
    *count = in->left;
    record_get_values(in, values, *count);
    return record_close(in) && record_reader_is_done(in) ? DECODED : DECODED_MALFORMED;
}

void peer_message_encode(const PeerMessage *self, RecordWriter *out) {
    begin_message(out, self->fingerprint, 9 + STAMP_LENGTH + self->value_count);
    record_put(out, self->kind);
    record_put(out, self->sender);
    record_put(out, self->receiver);
    put_stamp(out, self->stamp);
    record_put(out, self->nonce);
    record_put(out, self->echo);
    record_put(out, self->grants);
    record_put(out, self->asks);
    record_put(out, self->holds);
    record_put(out, self->time);
    record_put_values(out, self->values, self->value_count);
}

Decoded peer_message_decode(PeerMessage *self, const char *bytes, size_t size) {
    RecordReader in = {.bytes = bytes, .size = size};
    Decoded opened = open_message(&in, self->fingerprint, self->value_count);
    if (opened != DECODED)
        return opened;
    self->kind = (PeerKind)record_get_at_most(&in, PEER_ANSWER);
    self->sender = (size_t)record_get_at_most(&in, UINT32_MAX);
    self->receiver = (size_t)record_get_at_most(&in, UINT32_MAX);
    self->stamp = get_stamp(&in);
    self->nonce = record_get(&in);
    self->echo = record_get(&in);
    self->grants = get_flag(&in);
    self->asks = get_flag(&in);
    self->holds = get_flag(&in);
    self->time = record_get(&in);
    return end_message(&in, self->values, &self->value_count);
}

void order_encode(const Order *self, RecordWriter *out) {
    begin_message(out, self->fingerprint, 9 + self->value_count);
    record_put(out, self->kind);
    record_put(out, self->session);
    record_put(out, self->number);
    record_put(out, self->controls);
    record_put(out, self->wants_backlog);
    record_put(out, self->seed);
    record_put(out, self->duration);
    record_put(out, self->drop);
    record_put(out, self->duplicate);
    record_put_values(out, self->values, self->value_count);
}

Decoded order_decode(Order *self, const char *bytes, size_t size) {
    const uint64_t month = 30ULL * 24 * 3600 * 1000000;
    RecordReader in = {.bytes = bytes, .size = size};
    Decoded opened = open_message(&in, self->fingerprint, self->value_count);
    if (opened != DECODED)
        return opened;
    self->kind = (OrderKind)record_get_at_most(&in, ORDER_WRITE);
    self->session = record_get(&in);
    self->number = record_get(&in);
    self->controls = get_flag(&in);
    self->wants_backlog = get_flag(&in);
    self->seed = record_get(&in);
    self->duration = record_get_at_most(&in, month);
    self->drop = (uint32_t)record_get_at_most(&in, CERTAINLY);
    self->duplicate = (uint32_t)record_get_at_most(&in, CERTAINLY);
    return end_message(&in, self->values, &self->value_count);
}

void batch_encode(const Batch *self, RecordWriter *out) {
    record_begin(out, 7);
    record_put(out, WIRE_VERSION);
    record_put(out, self->standing);
    record_put(out, self->process);
    record_put(out, self->life);
    record_put(out, self->sequence);
    record_put(out, self->answered);
    record_put(out, self->time);
}

bool batch_decode(Batch *self, RecordReader *in) {
    record_open(in);
    if (record_get(in) != WIRE_VERSION) {
        *self = (Batch){.standing = STANDING_FOREIGN};
        return !in->is_broken;
    }
    self->standing = (Standing)record_get_at_most(in, STANDING_FOREIGN);
    self->process = (size_t)record_get_at_most(in, UINT32_MAX);
    self->life = record_get(in);
    self->sequence = record_get(in);
    self->answered = record_get(in);
    self->time = record_get(in);
    return record_close(in);
}

void report_encode(const Report *self, ReportShape shape, RecordWriter *out) {
    record_begin(out, 4 + shape.view_size + shape.own_count + STAMP_LENGTH * (1 + shape.peer_count));
    record_put(out, self->kind);
    record_put(out, self->time);
    put_stamp(out, self->stamp);
    record_put(out, self->round);
    record_put(out, self->is_enabled);
    record_put_values(out, self->view, shape.view_size);
    record_put_values(out, self->own, shape.own_count);
    for (size_t k = 0; k < shape.peer_count; k++)
        put_stamp(out, self->heard[k]);
}

bool report_decode(Report *self, ReportShape shape, RecordReader *in) {
    record_open(in);
    self->kind = (ReportKind)record_get_at_most(in, REPORT_JUMP);
    self->time = record_get(in);
    self->stamp = get_stamp(in);
    self->round = record_get(in);
    self->is_enabled = get_flag(in);
    record_get_values(in, self->view, shape.view_size);
    record_get_values(in, self->own, shape.own_count);
    for (size_t k = 0; k < shape.peer_count; k++)
        self->heard[k] = get_stamp(in);
    return record_close(in);
}
