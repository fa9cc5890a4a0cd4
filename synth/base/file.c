// Bounded reads and atomic writes.
#include "synth/base/file.h"

#include "synth/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// A path that cannot work is the user's to mend; a full or failing disk is not.
static bool fail(Error *error, const char *verb, const char *path) {
    bool is_system = errno == ENOSPC || errno == EIO || errno == EDQUOT || errno == EMFILE;
    ErrorKind kind = errno == EINTR ? ERROR_INTERRUPTED : is_system ? ERROR_SYSTEM : ERROR_INPUT;
    return FAIL(error, kind, "cannot %s '%s': %s", verb, path, strerror(errno));
}

bool file_read(const char *path, size_t limit, Text *content, Error *error) {
    bool is_input = strcmp(path, "-") == 0;
    FILE *file = is_input ? stdin : fopen(path, "rbe");
    if (!file)
        return fail(error, "read", path);
    char chunk[16384];
    size_t total = 0, length = sizeof chunk;
    while (total <= limit && length == sizeof chunk) {
        length = fread(chunk, 1, sizeof chunk, file);
        text_add_bytes(content, chunk, length);
        total += length;
    }
    bool ok = !ferror(file) || fail(error, "read", path);
    if (!is_input)
        fclose(file);
    if (ok && total > limit)
        return FAIL(error, ERROR_INPUT, "'%s' is over the limit on file size, %zu bytes; shorten it", path,
                    limit);
    return ok;
}

static bool write_and_close(int descriptor, const char *bytes, size_t length) {
    if (descriptor < 0)
        return false;
    while (length > 0) {
        ssize_t written = write(descriptor, bytes, length);
        if (written < 0 && errno != EINTR)
            break;
        if (written > 0) {
            bytes += written;
            length -= (size_t)written;
        }
    }
    return close(descriptor) == 0 && length == 0;
}

bool file_write(const char *path, const char *bytes, size_t length, mode_t mode, Error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, length) || fail(error, "write", path);
    char *resolved = realpath(path, NULL);
    const char *target = resolved ? resolved : path;
    char *draft = string_format("%s.%ld.part", target, (long)getpid());
    int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    bool ok = (write_and_close(descriptor, bytes, length) && rename(draft, target) == 0) ||
              fail(error, "write", path);
    if (!ok && descriptor >= 0)
        unlink(draft);
    free(draft);
    free(resolved);
    return ok;
}

bool file_exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

bool folder_make(const char *path, Error *error) {
    char *partial = string_format("%s/", path);
    bool ok = true;
    for (char *slash = strchr(partial + 1, '/'); ok && slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        struct stat status;
        ok = mkdir(partial, 0777) == 0 || (stat(partial, &status) == 0 && S_ISDIR(status.st_mode)) ||
             fail(error, "make the folder", partial);
        *slash = '/';
    }
    free(partial);
    return ok;
}
