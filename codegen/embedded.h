// The files that are compiled into the program: templates/, runtime/wire, runtime/node and the keeper.
#ifndef SELFSTAB_CODEGEN_EMBEDDED_H
#define SELFSTAB_CODEGEN_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path; // from the top of the repository
    const char *text;
    size_t size; // without the NUL that follows
} EmbeddedFile;

// Ends with a NULL path.
extern const EmbeddedFile embedded_files[];

// The file must be one of them.
const char *embedded_text(const char *path);

#endif
