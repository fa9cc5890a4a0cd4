// Packs and unpacks records. msgpack-c allocates whatever an array's header asks for, so it is only ever
// shown bytes that begin an integer, and the one header of a record is read here.
#include "runtime/wire/record.h"

enum {
    FIXED_ARRAY = 0x90,
    ARRAY_16 = 0xdc,
    ARRAY_32 = 0xdd,
    LAST_POSITIVE_FIXED = 0x7f,
    UNSIGNED_8 = 0xcc,
    SIGNED_64 = 0xd3,
    FIRST_NEGATIVE_FIXED = 0xe0,
};

static msgpack_packer packer_of(RecordWriter *self) {
    return (msgpack_packer){&self->buffer, msgpack_sbuffer_write};
}

void record_begin(RecordWriter *self, size_t length) {
    msgpack_packer packer = packer_of(self);
    self->is_short |= msgpack_pack_array(&packer, length) != 0;
}

void record_put(RecordWriter *self, uint64_t number) {
    msgpack_packer packer = packer_of(self);
    self->is_short |= msgpack_pack_uint64(&packer, number) != 0;
}

void record_put_values(RecordWriter *self, const int32_t *values, size_t count) {
    msgpack_packer packer = packer_of(self);
    for (size_t i = 0; i < count; i++)
        self->is_short |= msgpack_pack_int32(&packer, values[i]) != 0;
}

void record_writer_append(RecordWriter *self, const RecordWriter *other) {
    self->is_short |= other->is_short;
    if (other->buffer.size)
        self->is_short |= msgpack_sbuffer_write(&self->buffer, other->buffer.data, other->buffer.size) != 0;
}

void record_writer_clear(RecordWriter *self) {
    msgpack_sbuffer_clear(&self->buffer);
    self->is_short = false;
}

void record_writer_release(RecordWriter *self) {
    msgpack_sbuffer_destroy(&self->buffer);
    *self = (RecordWriter){0};
}

static uint8_t next_byte(RecordReader *self) {
    self->is_broken |= record_reader_is_done(self);
    return self->is_broken ? 0 : (uint8_t)self->bytes[self->offset++];
}

void record_open(RecordReader *self) {
    uint8_t first = next_byte(self);
    int width = first == ARRAY_16 ? 2 : first == ARRAY_32 ? 4 : 0;
    self->is_broken |= !width && (first & 0xf0) != FIXED_ARRAY;
    self->left = width ? 0 : first & 0x0f;
    for (int i = 0; i < width; i++)
        self->left = self->left << 8 | next_byte(self);
    self->is_broken |= self->left > self->size - self->offset;
    if (self->is_broken)
        self->left = 0;
}

static bool begins_integer(uint8_t byte) {
    return byte <= LAST_POSITIVE_FIXED || byte >= FIRST_NEGATIVE_FIXED ||
           (byte >= UNSIGNED_8 && byte <= SIGNED_64);
}

static msgpack_object next_integer(RecordReader *self) {
    msgpack_object integer = {.type = MSGPACK_OBJECT_POSITIVE_INTEGER};
    self->is_broken |=
        self->left == 0 || record_reader_is_done(self) || !begins_integer((uint8_t)self->bytes[self->offset]);
    if (self->is_broken)
        return integer;
    msgpack_unpacked unpacked;
    msgpack_unpacked_init(&unpacked);
    if (msgpack_unpack_next(&unpacked, self->bytes, self->size, &self->offset) == MSGPACK_UNPACK_SUCCESS)
        integer = unpacked.data;
    else
        self->is_broken = true;
    msgpack_unpacked_destroy(&unpacked);
    self->left--;
    return integer;
}

uint64_t record_get_at_most(RecordReader *self, uint64_t most) {
    msgpack_object integer = next_integer(self);
    self->is_broken |= integer.type != MSGPACK_OBJECT_POSITIVE_INTEGER || integer.via.u64 > most;
    return self->is_broken ? 0 : integer.via.u64;
}

uint64_t record_get(RecordReader *self) {
    return record_get_at_most(self, UINT64_MAX);
}

void record_get_values(RecordReader *self, int32_t *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        msgpack_object integer = next_integer(self);
        self->is_broken |= integer.type == MSGPACK_OBJECT_POSITIVE_INTEGER ? integer.via.u64 > INT32_MAX
                                                                           : integer.via.i64 < INT32_MIN;
        values[i] = self->is_broken ? 0 : (int32_t)integer.via.i64;
    }
}

bool record_close(RecordReader *self) {
    self->is_broken |= self->left != 0;
    return !self->is_broken;
}
