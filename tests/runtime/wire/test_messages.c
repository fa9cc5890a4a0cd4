// The format of messages, and the decoders on seeded mutations of sound ones. Each input has a heap block of
// exactly its size, so that AddressSanitizer sees any read past it.
#include "runtime/node/chance.h"
#include "runtime/wire/message.h"
#include "tests/support/unit.h"

enum { FINGERPRINT = 0x77, CAPACITY = 3, LONGEST_INPUT = 700, MUTATIONS = 100000 };

static const ReportShape shape = {CAPACITY, 1, 1};
static int32_t values[CAPACITY] = {INT32_MIN, -1, INT32_MAX};
static Stamp stamp = {UINT64_MAX, 300, 70000};

// Decodes the input, and if it is sound encodes it again.
typedef bool Transcoder(const char *bytes, size_t size, RecordWriter *out);

static bool transcode_peer_message(const char *bytes, size_t size, RecordWriter *out) {
    PeerMessage message = {
        .fingerprint = FINGERPRINT, .values = (int32_t[CAPACITY]){0}, .value_count = CAPACITY};
    if (peer_message_decode(&message, bytes, size) != DECODED)
        return false;
    assert_true(message.kind <= PEER_ANSWER && message.value_count <= CAPACITY);
    peer_message_encode(&message, out);
    return true;
}

static bool transcode_order(const char *bytes, size_t size, RecordWriter *out) {
    Order order = {.fingerprint = FINGERPRINT, .values = (int32_t[CAPACITY]){0}, .value_count = CAPACITY};
    if (order_decode(&order, bytes, size) != DECODED)
        return false;
    assert_true(order.kind <= ORDER_WRITE && order.drop <= CERTAINLY && order.value_count <= CAPACITY);
    order_encode(&order, out);
    return true;
}

static bool transcode_batch(const char *bytes, size_t size, RecordWriter *out) {
    RecordReader in = {.bytes = bytes, .size = size};
    Batch batch;
    if (!batch_decode(&batch, &in) || batch.standing == STANDING_FOREIGN)
        return false;
    batch_encode(&batch, out);
    while (!record_reader_is_done(&in)) {
        Report report = {.view = (int32_t[CAPACITY]){0}, .own = &(int32_t){0}, .heard = &(Stamp){0}};
        if (!report_decode(&report, shape, &in))
            return false;
        assert_true(report.kind <= REPORT_JUMP);
        report_encode(&report, shape, out);
    }
    return true;
}

static bool transcode(Transcoder *transcoder, const char *bytes, size_t size, RecordWriter *out) {
    char *block = malloc(size ? size : 1);
    assert_non_null(block);
    record_writer_clear(out);
    bool is_sound = transcoder(memcpy(block, bytes, size), size, out);
    free(block);
    return is_sound;
}

static void assert_reads_back(Transcoder *transcoder, const RecordWriter *sound) {
    RecordWriter again = {0};
    assert_true(transcode(transcoder, sound->buffer.data, sound->buffer.size, &again));
    assert_int_equal(again.buffer.size, sound->buffer.size);
    assert_memory_equal(again.buffer.data, sound->buffer.data, sound->buffer.size);
    record_writer_release(&again);
}

static size_t mutate(char *bytes, size_t size, Chance *chance) {
    static const char headers[] = "\x90\x9f\xc0\xc6\xc9\xcb\xcf\xd3\xdb\xdc\xdd\xdf\xff";
    size_t place = chance_below(chance, size), length = chance_below(chance, size - place + 1);
    switch (chance_below(chance, 6)) {
    case 0: return place;
    case 1: memmove(bytes + place, bytes + place + length, size - place - length); return size - length;
    case 2:
        if (size + length > LONGEST_INPUT)
            return size;
        memmove(bytes + place + length, bytes + place, size - place);
        return size + length;
    case 3: bytes[place] = headers[chance_below(chance, sizeof headers)]; return size;
    default: bytes[place] = (char)chance_next(chance); return size;
    }
}

static void fuzz(Transcoder *transcoder, RecordWriter *sound) {
    assert_reads_back(transcoder, sound);
    Chance chance = {1};
    RecordWriter out = {0};
    size_t accepted = 0;
    for (int i = 0; i < MUTATIONS; i++) {
        char bytes[LONGEST_INPUT];
        size_t size = sound->buffer.size;
        memcpy(bytes, sound->buffer.data, size);
        do
            size = mutate(bytes, size, &chance);
        while (chance_below(&chance, 2));
        if (transcode(transcoder, bytes, size, &out)) {
            assert_reads_back(transcoder, &out);
            accepted++;
        }
    }
    assert_in_range(accepted, MUTATIONS / 100, MUTATIONS / 2);
    record_writer_release(&out);
    record_writer_release(sound);
}

static void peer_messages_survive_fuzzing(void **state) {
    (void)state;
    RecordWriter out = {0};
    PeerMessage message = {PEER_ROUND, FINGERPRINT, 300,  2, stamp,    1ULL << 63, 9,
                           true,       false,       true, 4, CAPACITY, values};
    peer_message_encode(&message, &out);
    fuzz(transcode_peer_message, &out);
}

static void orders_survive_fuzzing(void **state) {
    (void)state;
    RecordWriter out = {0};
    order_encode(&(Order){ORDER_NETWORK, FINGERPRINT, UINT64_MAX, 2, true, false, 3, 4000, CERTAINLY, 5,
                          CAPACITY, values},
                 &out);
    fuzz(transcode_order, &out);
}

static void batches_survive_fuzzing(void **state) {
    (void)state;
    RecordWriter out = {0};
    batch_encode(&(Batch){STANDING_BUSY, 1, UINT64_MAX, 3, 4, 5}, &out);
    for (ReportKind kind = REPORT_STATUS; kind <= REPORT_MOVE; kind++)
        report_encode(&(Report){kind, 6, stamp, 7, true, values, values, &stamp}, shape, &out);
    fuzz(transcode_batch, &out);
}

// Nodes of different releases must understand each other.
static void the_format_of_version_1_stays(void **state) {
    (void)state;
    char bytes[] = "\x9f\x01\x77\x00\x02\x03\x04\x05\x06\x07\x08\x01\x00\x01\x09\xfe";
    int32_t value = 0;
    PeerMessage message = {.fingerprint = FINGERPRINT, .values = &value, .value_count = 1};
    assert_int_equal(peer_message_decode(&message, bytes, sizeof bytes - 1), DECODED);
    assert_true(message.kind == PEER_LOCK && message.sender == 2 && message.receiver == 3);
    assert_true(stamp_equal(message.stamp, (Stamp){4, 5, 6}) && message.nonce == 7 && message.echo == 8);
    assert_true(message.grants && !message.asks && message.holds && message.time == 9 && value == -2);

    assert_int_equal(peer_message_decode(&message, bytes, sizeof bytes),
                     DECODED_MALFORMED); // a byte too many
    bytes[1] = 2;
    assert_int_equal(peer_message_decode(&message, bytes, sizeof bytes - 1), DECODED_FOREIGN);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(peer_messages_survive_fuzzing),
        cmocka_unit_test(orders_survive_fuzzing),
        cmocka_unit_test(batches_survive_fuzzing),
        cmocka_unit_test(the_format_of_version_1_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
