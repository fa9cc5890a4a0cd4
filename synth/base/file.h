// Whole files in and out.
#ifndef SELFSTAB_BASE_FILE_H
#define SELFSTAB_BASE_FILE_H

#include "synth/base/error.h"
#include "synth/base/text.h"

#include <sys/types.h>

// Appends the file, or standard input for "-", to `content`. More than `limit` bytes is an error.
bool file_read(const char *path, size_t limit, Text *content, Error *error);

// Replaces the file in one step, so that nobody sees half of it. The umask applies to `mode`.
// A device or a pipe is written in place, and a symbolic link is followed.
bool file_write(const char *path, const char *bytes, size_t length, mode_t mode, Error *error);

bool file_exists(const char *path);

// Makes the folder and any missing parents.
bool folder_make(const char *path, Error *error);

#endif
