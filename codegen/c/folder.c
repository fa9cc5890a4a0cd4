// Keeps the manifest: a first line with its version, then a line "HASH PATH" for each generated file.
#include "codegen/c/folder.h"

#include "synth/base/file.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MANIFEST_HEADING "selfstab-files 1\n"

enum { FILE_LIMIT = 1 << 30, HASH_LENGTH = 16, NAMED_FILES = 5 };

typedef struct {
    const char *path;
    Interner listed; // the lines of the manifest, with a NUL for their line end
    Arena arena;
} Folder;

static const char *place(Folder *self, const char *path) {
    return arena_format(&self->arena, "%s/%s", self->path, path);
}

// The hash is FNV-1a.
static const char *manifest_line(Folder *self, const char *path, const char *bytes, size_t length) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001b3U;
    return arena_format(&self->arena, "%016" PRIx64 " %s", hash, path);
}

static const char *line_of_file(Folder *self, const ProjectFile *file) {
    return manifest_line(self, file->path, file->text, strlen(file->text));
}

static bool read_plain_file(const char *path, Text *content) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           file_read(path, FILE_LIMIT, content, &(Error){0});
}

// The line for the file as it now is, or "" if it is no plain file that can be read.
static const char *line_on_disk(Folder *self, const char *path) {
    Text content = {0};
    const char *line = read_plain_file(place(self, path), &content)
                           ? manifest_line(self, path, text_string(&content), content.length)
                           : "";
    text_release(&content);
    return line;
}

static bool is_listed(const Interner *lines, const char *line) {
    return interner_find(lines, line, strlen(line) + 1) != SIZE_MAX;
}

static void folder_open(Folder *self, const char *path) {
    *self = (Folder){.path = path};
    Text content = {0};
    if (read_plain_file(place(self, MANIFEST_FILE), &content) &&
        strncmp(text_string(&content), MANIFEST_HEADING, strlen(MANIFEST_HEADING)) == 0)
        for (char *rest = content.bytes + strlen(MANIFEST_HEADING), *line; (line = strsep(&rest, "\n"));)
            if (strlen(line) > HASH_LENGTH + 1 && !strstr(line, ".."))
                interner_add(&self->listed, line, strlen(line) + 1, NULL);
    text_release(&content);
}

static void folder_close(Folder *self) {
    interner_release(&self->listed);
    arena_release(&self->arena);
}

bool project_check_folder(const Project *self, const char *path, Error *error) {
    Folder folder;
    folder_open(&folder, path);
    Text names = {0};
    size_t count = 0;
    for (size_t k = 0; k < self->files.count; k++) {
        const ProjectFile *file = &self->files.items[k];
        if (!file_exists(place(&folder, file->path)))
            continue;
        const char *line = line_on_disk(&folder, file->path);
        if (!is_listed(&folder.listed, line) && strcmp(line, line_of_file(&folder, file)) != 0 &&
            count++ < NAMED_FILES)
            text_format(&names, "%s%s", count > 1 ? ", " : "", file->path);
    }
    if (count > NAMED_FILES)
        text_format(&names, " and %zu more", count - NAMED_FILES);
    if (count)
        error_set(
            error, ERROR_INPUT,
            "in '%s', %s %s not as selfstab wrote %s, so nothing was written; choose another folder, or "
            "overwrite with --force",
            path, text_string(&names), count > 1 ? "are" : "is", count > 1 ? "them" : "it");
    text_release(&names);
    folder_close(&folder);
    return count == 0;
}

static bool write_manifest(Folder *folder, const Project *project, bool keeps_old_lines, Error *error) {
    Text text = {0};
    text_add(&text, MANIFEST_HEADING);
    for (size_t k = 0; keeps_old_lines && k < folder->listed.count; k++)
        text_format(&text, "%s\n", (const char *)interner_key(&folder->listed, k));
    for (size_t k = 0; k < project->files.count; k++)
        text_format(&text, "%s\n", line_of_file(folder, &project->files.items[k]));
    bool ok = file_write(place(folder, MANIFEST_FILE), text.bytes, text.length, 0666, error);
    text_release(&text);
    return ok;
}

// A file that is already right keeps its date, so that it is not compiled again.
static bool write_file(Folder *folder, const ProjectFile *file, Error *error) {
    if (strcmp(line_on_disk(folder, file->path), line_of_file(folder, file)) == 0)
        return true;
    const char *path = place(folder, file->path);
    return folder_make(arena_format(&folder->arena, "%.*s", (int)(strrchr(path, '/') - path), path), error) &&
           file_write(path, file->text, strlen(file->text), file->mode, error);
}

static void remove_leftovers(Folder *folder, const Project *project) {
    Interner paths = {0};
    for (size_t k = 0; k < project->files.count; k++)
        interner_add(&paths, project->files.items[k].path, strlen(project->files.items[k].path) + 1, NULL);
    for (size_t k = 0; k < folder->listed.count; k++) {
        const char *line = interner_key(&folder->listed, k), *path = line + HASH_LENGTH + 1;
        if (!is_listed(&paths, path) && strcmp(line_on_disk(folder, path), line) == 0)
            unlink(place(folder, path));
    }
    interner_release(&paths);
}

bool project_write(const Project *self, const char *path, Error *error) {
    Folder folder;
    folder_open(&folder, path);
    // While files change, the manifest vouches for both texts, so that a write cut short can be repeated.
    bool ok = folder_make(path, error) && write_manifest(&folder, self, true, error);
    for (size_t k = 0; ok && k < self->files.count; k++)
        ok = write_file(&folder, &self->files.items[k], error);
    if (ok)
        remove_leftovers(&folder, self);
    ok = ok && write_manifest(&folder, self, false, error);
    folder_close(&folder);
    return ok;
}
