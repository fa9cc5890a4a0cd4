// Records, of which every message is made: flat msgpack arrays of integers.
#ifndef SELFSTAB_WIRE_RECORD_H
#define SELFSTAB_WIRE_RECORD_H

#include <msgpack.h>
#include <stdbool.h>
#include <stdint.h>

// A zeroed writer is empty and ready.
typedef struct {
    msgpack_sbuffer buffer;
    bool is_short; // memory ran out, so something is missing
} RecordWriter;

// Begins a record of exactly `length` integers.
void record_begin(RecordWriter *self, size_t length);
void record_put(RecordWriter *self, uint64_t number);
void record_put_values(RecordWriter *self, const int32_t *values, size_t count);
// Appends the records of another writer.
void record_writer_append(RecordWriter *self, const RecordWriter *other);
void record_writer_clear(RecordWriter *self);
void record_writer_release(RecordWriter *self);

// Start one with `bytes` and `size`. It allocates nothing. After any mistake it is broken, and reads zeros.
typedef struct {
    const char *bytes;
    size_t size, offset;
    size_t left; // integers of the current record
    bool is_broken;
} RecordReader;

void record_open(RecordReader *self);
uint64_t record_get(RecordReader *self);
// A number above `most` breaks the reader.
uint64_t record_get_at_most(RecordReader *self, uint64_t most);
void record_get_values(RecordReader *self, int32_t *values, size_t count);
// Whether the record was sound, and was read to its end.
bool record_close(RecordReader *self);

static inline bool record_reader_is_done(const RecordReader *self) {
    return self->offset == self->size;
}

#endif
