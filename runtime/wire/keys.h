// CURVE keys, and the files that hold the secret ones.
//
// A key file has the 40 characters of a secret key on a line of their own. Lines that start with "# " are
// comments. Nobody but its owner may have access to it.
#ifndef SELFSTAB_WIRE_KEYS_H
#define SELFSTAB_WIRE_KEYS_H

#include "runtime/wire/failure.h"

// Beside the configuration file.
#define NODE_KEY_FILE "keys/node-%zu.key"
#define DAEMON_KEY_FILE "keys/daemon.key"

enum { KEY_LENGTH = 40 };

// In ZeroMQ's Z85 text; empty where there is no key.
typedef struct {
    char text[KEY_LENGTH + 1];
} Key;

typedef struct {
    Key public_key, secret_key;
} KeyPair;

static inline bool key_is_set(const Key *self) {
    return self->text[0] != '\0';
}

// False unless `text` is a whole key.
bool key_parse(Key *self, const char *text);

bool key_pair_generate(KeyPair *self, Failure *failure);
// Reads a secret key and derives its public key, which must be `expected` unless that is NULL.
bool key_pair_read(KeyPair *self, const char *path, const Key *expected, Failure *failure);

#endif
