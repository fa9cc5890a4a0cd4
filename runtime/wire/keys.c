// Makes and reads keys.
#include "runtime/wire/keys.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <zmq.h>

bool key_parse(Key *self, const char *text) {
    static const char alphabet[] = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                   ".-:+=^!/*?&<>()[]{}@%$#";
    uint8_t bytes[32];
    if (strlen(text) != KEY_LENGTH || strspn(text, alphabet) != KEY_LENGTH || !zmq_z85_decode(bytes, text))
        return false;
    memcpy(self->text, text, sizeof self->text);
    return true;
}

bool key_pair_generate(KeyPair *self, Failure *failure) {
    return zmq_curve_keypair(self->public_key.text, self->secret_key.text) == 0 ||
           FAILURE(failure, "this libzmq was built without CURVE");
}

static bool find_key(Key *key, FILE *file) {
    char line[256];
    for (int i = 0; i < 100 && fgets(line, sizeof line, file); i++) {
        line[strcspn(line, " \t\r\n")] = '\0';
        if (key_parse(key, line))
            return true;
    }
    return false;
}

// systemd hands over a credential as root's read-only file, with an access list that shows as the group's
// bits.
static bool is_private_file(int file) {
    struct stat status;
    if (fstat(file, &status) != 0)
        return false;
    bool is_credential = status.st_uid == 0 && status.st_gid == 0 &&
                         (status.st_mode & ACCESSPERMS) == (S_IRUSR | S_IRGRP) &&
                         fgetxattr(file, "system.posix_acl_access", NULL, 0) > 0;
    return is_credential || !(status.st_mode & (S_IRWXG | S_IRWXO));
}

bool key_pair_read(KeyPair *self, const char *path, const Key *expected, Failure *failure) {
    FILE *file = fopen(path, "re");
    if (!file)
        return FAILURE(failure, "cannot read the secret key %s: %s", path, strerror(errno));
    bool is_private = is_private_file(fileno(file));
    bool has_key = find_key(&self->secret_key, file);
    fclose(file);
    if (!is_private)
        return FAILURE(failure, "other users have access to the secret key %s; run chmod 600 on it", path);
    if (!has_key)
        return FAILURE(failure, "%s holds no key, which is a line of %d characters", path, KEY_LENGTH);
    if (zmq_curve_public(self->public_key.text, self->secret_key.text) != 0)
        return FAILURE(failure, "this libzmq was built without CURVE");
    if (expected && strcmp(expected->text, self->public_key.text) != 0)
        return FAILURE(failure, "the secret key %s does not match the public key in the configuration", path);
    return true;
}
