// stamp PROGRAM PREFIX NUMBER...
// Copies a node's program to PREFIX followed by each NUMBER, as the program of that process. It is for
// processes whose sources differ only in comments and in the number after PROCESS (see commands.h).
#include "support/commands.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MARK_LENGTH = sizeof PROCESS_MARK - 1, DIGITS_SIZE = 11 };

_Noreturn static void fail(const char *path) {
    perror(path);
    exit(EXIT_FAILURE);
}

static char *find_digits(char *bytes, size_t size) {
    for (size_t at = 0; at + MARK_LENGTH + DIGITS_SIZE <= size; at++)
        if (memcmp(bytes + at, PROCESS_MARK, MARK_LENGTH) == 0 &&
            isdigit((unsigned char)bytes[at + MARK_LENGTH]))
            return bytes + at + MARK_LENGTH;
    fputs("stamp: the program has no process number; configure with -DSELFSTAB_SHARE=OFF\n", stderr);
    exit(EXIT_FAILURE);
}

// A new file, since an old one may be running.
static void write_program(const char *path, const char *bytes, size_t size) {
    unlink(path);
    FILE *file = fdopen(open(path, O_WRONLY | O_CREAT | O_EXCL, 0777), "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        fail(path);
}

int main(int count, char **words) {
    if (count < 3) {
        fputs("usage: stamp PROGRAM PREFIX NUMBER...\n", stderr);
        return EXIT_FAILURE;
    }
    struct stat status;
    int program = open(words[1], O_RDONLY);
    if (program < 0 || fstat(program, &status) != 0)
        fail(words[1]);
    size_t size = (size_t)status.st_size;
    char *bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, program, 0);
    if (bytes == MAP_FAILED)
        fail(words[1]);
    char *digits = find_digits(bytes, size), path[4096];
    for (int i = 3; i < count; i++) {
        memset(digits, 0, DIGITS_SIZE);
        if (snprintf(digits, DIGITS_SIZE, "%s", words[i]) >= DIGITS_SIZE ||
            snprintf(path, sizeof path, "%s%s", words[2], words[i]) >= (int)sizeof path)
            return EXIT_FAILURE;
        write_program(path, bytes, size);
    }
    return EXIT_SUCCESS;
}
