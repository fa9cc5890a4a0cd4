// Chooses the folder, and writes its files.
#include "cli/experiment_folder.h"

#include "cli/deployment.h"
#include "cli/deployment_files.h"
#include "runtime/faultd/logbook.h"
#include "synth/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEFAULT_FOLDER "selfstab-out"
#define TABLE_FILE "results.csv"
#define PROTOCOL_JSON_FILE "protocol.json"

enum { MOST_LISTED_MOVES = 500000 };

static const char *const files[] = {TRACE_FILE,         RUN_FILE,      TABLE_FILE, DEPLOYMENT_PROTOCOL,
                                    PROTOCOL_JSON_FILE, "report.html", "plots"};

// Each is a field of a trial's record.
static const char *const columns[] = {
    "trial",   "fault",           "size",           "outcome", "recovered",     "moves", "lambda",
    "seconds", "healing_seconds", "expected_steps", "strays",  "watched_steps", "reason"};

static bool has_file(const char *folder, const char *name) {
    char *path = string_format("%s/%s", folder, name);
    struct stat status;
    bool exists = lstat(path, &status) == 0;
    free(path);
    return exists;
}

static bool holds_run(const char *folder) {
    char *path = string_format("%s/" TRACE_FILE, folder), line[256] = "";
    FILE *trace = fopen(path, "re");
    bool holds = trace && fgets(line, sizeof line, trace) && strstr(line, "\"" TRACE_FORMAT "\"");
    if (trace)
        fclose(trace);
    free(path);
    return holds;
}

// A run locks its trace for as long as it lives.
static bool is_in_use(const char *folder) {
    char *path = string_format("%s/" TRACE_FILE, folder);
    int trace = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool is_locked = trace >= 0 && flock(trace, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (trace >= 0)
        close(trace);
    free(path);
    return is_locked;
}

bool run_folder_check(const char *path, Error *error) {
    struct stat status;
    if (path && !*path)
        return FAIL(error, ERROR_INPUT, "--out needs the name of a folder");
    if (!path || (stat(path, &status) != 0 && errno == ENOENT))
        return true;
    if (access(path, F_OK) == 0 && !S_ISDIR(status.st_mode))
        return FAIL(error, ERROR_INPUT, "'%s' is a file; --out takes a folder", path);
    if (access(path, W_OK | X_OK) != 0)
        return FAIL(error, ERROR_INPUT, "cannot write to %s: %s", path, strerror(errno));
    if (is_in_use(path))
        return FAIL(error, ERROR_INPUT, "another run is still writing to %s; choose another --out", path);
    for (size_t i = 0; i < LENGTH(files); i++)
        if (has_file(path, files[i]) && !holds_run(path))
            return FAIL(error, ERROR_INPUT,
                        "%s/%s is not from a run, and would be overwritten; choose another --out", path,
                        files[i]);
    return true;
}

// Makes the first of STEM, STEM-2, STEM-3... that does not exist. The caller frees its name.
static char *make_fresh_folder(const char *stem, Error *error) {
    for (unsigned number = 1;; number++) {
        char *path = number == 1 ? memory_string(stem) : string_format("%s-%u", stem, number);
        if (mkdir(path, 0777) == 0)
            return path;
        int cause = errno;
        if (cause != EEXIST)
            error_set(error, ERROR_INPUT, "cannot make %s: %s; choose a folder with --out", path,
                      strerror(cause));
        free(path);
        if (cause != EEXIST)
            return NULL;
    }
}

static bool shelve_earlier_run(const char *folder, Terminal *terminal, Error *error) {
    Arena arena = {0};
    char *shelf = make_fresh_folder(arena_format(&arena, "%s/earlier", folder), error);
    bool ok = shelf != NULL;
    for (size_t i = LENGTH(files); ok && i-- > 0;) {
        const char *from = arena_format(&arena, "%s/%s", folder, files[i]);
        ok = rename(from, arena_format(&arena, "%s/%s", shelf, files[i])) == 0 || errno == ENOENT ||
             FAIL(error, ERROR_SYSTEM, "cannot move %s to %s: %s", from, shelf, strerror(errno));
    }
    if (ok)
        terminal_note(terminal, "Moved the earlier run in %s to %s.", folder, shelf);
    free(shelf);
    arena_release(&arena);
    return ok;
}

static bool write_text(const RunFolder *self, const char *name, const char *text, Error *error) {
    char *path = string_format("%s/%s", self->path, name);
    bool ok = file_write(path, text, strlen(text), 0666, error);
    free(path);
    return ok;
}

static bool write_document(const RunFolder *self, const char *name, const json_t *document, Error *error) {
    char *json = json_dumps(document, JSON_REAL_PRECISION(12)), *line = string_format("%s\n", json);
    bool ok = write_text(self, name, line, error);
    free(json);
    free(line);
    return ok;
}

static bool open_stream(const RunFolder *self, const char *name, const char *mode, FILE **stream,
                        Error *error) {
    char *path = string_format("%s/%s", self->path, name);
    *stream = fopen(path, mode);
    bool ok = *stream || FAIL(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    free(path);
    return ok;
}

static bool flush(const RunFolder *self, Error *error) {
    FILE *streams[] = {self->trace, self->table, self->spool};
    for (size_t i = 0; i < LENGTH(streams); i++)
        if (fflush(streams[i]) != 0 || ferror(streams[i]))
            return FAIL(error, ERROR_SYSTEM, "cannot write to %s: %s", self->path, strerror(errno));
    return true;
}

static bool open_streams(RunFolder *self, const json_t *run, Error *error) {
    if (!open_stream(self, TRACE_FILE, "wxe", &self->trace, error) ||
        !open_stream(self, TABLE_FILE, "wxe", &self->table, error))
        return false;
    flock(fileno(self->trace), LOCK_EX); // a file system without locks only goes unguarded
    if (!(self->spool = tmpfile()))
        return FAIL(error, ERROR_SYSTEM, "cannot make a temporary file: %s", strerror(errno));
    trace_write(self->trace, json_pack("{ss ss si sO sO}", "event", "run", "format", TRACE_FORMAT, "version",
                                       TRACE_VERSION, "seed", json_object_get(run, "seed"), "lambda_kind",
                                       json_object_get(run, "lambda_kind")));
    for (size_t i = 0; i < LENGTH(columns); i++)
        fprintf(self->table, "%s%c", columns[i], i + 1 < LENGTH(columns) ? ',' : '\n');
    return flush(self, error);
}

// The tables of a long ring with a large domain would take gigabytes.
static json_t *describe_protocol(const Subject *subject, Terminal *terminal) {
    Subject shown = *subject;
    size_t moves = 0;
    for (size_t p = 0; p < subject->problem->process_count; p++)
        moves += subject->protocol->tables[p]->first[subject->protocol->tables[p]->view_count];
    if (moves > MOST_LISTED_MOVES) {
        shown.protocol = NULL;
        terminal_note(terminal,
                      PROTOCOL_JSON_FILE " leaves out the %zu moves; " DEPLOYMENT_PROTOCOL " gives them.",
                      moves);
    }
    return subject_to_json(&shown, deployment_verdict_name(subject));
}

bool run_folder_open(RunFolder *self, const char *path, const Subject *subject, json_t *run,
                     Terminal *terminal, Error *error) {
    if (path && !(run_folder_check(path, error) && folder_make(path, error) &&
                  (!holds_run(path) || shelve_earlier_run(path, terminal, error))))
        return false;
    self->path = path ? memory_string(path) : make_fresh_folder(DEFAULT_FOLDER, error);
    json_t *protocol = describe_protocol(subject, terminal), *outline = json_copy(run);
    json_object_set_new(outline, "trials", json_array());
    bool ok = self->path && open_streams(self, run, error) &&
              write_text(self, DEPLOYMENT_PROTOCOL, text_string(&subject->text), error) &&
              write_document(self, PROTOCOL_JSON_FILE, protocol, error) &&
              write_document(self, RUN_FILE, outline, error);
    json_decref(protocol);
    json_decref(outline);
    return ok;
}

static void write_cell(FILE *table, const json_t *value) {
    const char *text = json_string_value(value);
    if (!text) {
        if (!json_is_null(value))
            json_dumpf(value, table, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
        return;
    }
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    fputs(quote, table);
    for (; *text; text++)
        if (*text == '"')
            fputs("\"\"", table);
        else
            fputc(*text, table);
    fputs(quote, table);
}

bool run_folder_add(RunFolder *self, json_t *trial, Error *error) {
    for (size_t i = 0; i < LENGTH(columns); i++) {
        write_cell(self->table, json_object_get(trial, columns[i]));
        fputc(i + 1 < LENGTH(columns) ? ',' : '\n', self->table);
    }
    trace_write(self->spool, trial);
    return flush(self, error);
}

json_t *run_folder_trials(RunFolder *self) {
    json_t *trials = json_array();
    rewind(self->spool);
    for (json_t *trial; (trial = json_loadf(self->spool, JSON_DISABLE_EOF_CHECK, NULL));)
        json_array_append_new(trials, trial);
    return trials;
}

bool run_folder_close(RunFolder *self, const json_t *run, Error *error) {
    return write_document(self, RUN_FILE, run, error);
}

void run_folder_release(RunFolder *self) {
    FILE *streams[] = {self->trace, self->table, self->spool};
    for (size_t i = 0; i < LENGTH(streams); i++)
        if (streams[i])
            fclose(streams[i]);
    free(self->path);
}
