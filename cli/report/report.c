// Loads the runs, fills the page, and replaces the files of an earlier report and no others.
#include "cli/report/report.h"

#include "cli/report/pages.h"
#include "codegen/template.h"
#include "synth/base/arena.h"
#include "synth/base/file.h"

#include <string.h>
#include <unistd.h>

// Every page and plot carries this, in templates/report/.
#define SIGNATURE "<!-- Written by selfstab, which replaces this file when the report is rebuilt. -->"
#define MOST_BYTES ((size_t)1 << 30)

// Reads what stands at the path, if anything, and fails unless a report wrote it.
static bool read_replaceable(const char *path, Text *content, Error *error) {
    if (!file_exists(path))
        return true;
    return file_read(path, MOST_BYTES, content, error) &&
           (!content->length || strstr(text_string(content), SIGNATURE) ||
            FAIL(error, ERROR_INPUT,
                 "%s was not written by selfstab; move it, or name another folder with --out", path));
}

static bool is_replaceable(const char *path, Error *error) {
    Text content = {0};
    bool ok = read_replaceable(path, &content, error);
    text_release(&content);
    return ok;
}

// Removes the plots that the old page links to and the new one does not.
static void remove_stale_plots(const char *old_page, const char *new_page, const char *out, Arena *arena) {
    static const char link[] = "href=\"plots/";
    for (const char *at = old_page; (at = strstr(at, link));) {
        at += strlen(link);
        int length = (int)strcspn(at, "\"/");
        const char *path = arena_format(arena, "%s/plots/%.*s", out, length, at);
        if (!strstr(new_page, arena_format(arena, "%s%.*s\"", link, length, at)) &&
            is_replaceable(path, &(Error){0}))
            unlink(path);
    }
}

static bool write_files(const Text *page, const json_t *gallery, const char *out, Arena *arena,
                        Error *error) {
    size_t count = json_array_size(gallery);
    const char *page_path = arena_format(arena, "%s/report.html", out),
               **paths = ARENA_NEW(arena, const char *, count);
    Text old_page = {0};
    bool ok = read_replaceable(page_path, &old_page, error);
    for (size_t i = 0; ok && i < count; i++) {
        paths[i] =
            arena_format(arena, "%s/plots/%s", out, field_text(json_array_get(gallery, i), "file", ""));
        ok = is_replaceable(paths[i], error);
    }
    ok = ok && folder_make(arena_format(arena, "%s/plots", out), error);
    for (size_t i = 0; ok && i < count; i++) {
        const char *svg = field_text(json_array_get(gallery, i), "svg", "");
        ok = file_write(paths[i], svg, strlen(svg), 0666, error);
    }
    ok = ok && file_write(page_path, text_string(page), page->length, 0666, error);
    if (ok)
        remove_stale_plots(text_string(&old_page), text_string(page), out, arena);
    text_release(&old_page);
    return ok;
}

static const char *without_final_slashes(const char *folder, Arena *arena) {
    int length = (int)strlen(folder);
    while (length > 1 && folder[length - 1] == '/')
        length--;
    return arena_format(arena, "%.*s", length, folder);
}

// A shell sorts ring-16 before ring-4. Runs of one size keep their order.
static void sort_by_size(RecordedRun *runs, size_t count) {
    for (size_t i = 1; i < count; i++) {
        RecordedRun run = runs[i];
        size_t place = i;
        for (; place && runs[place - 1].process_count > run.process_count; place--)
            runs[place] = runs[place - 1];
        runs[place] = run;
    }
}

bool report_build(const char *const *folders, size_t count, const char *out, const Budget *budget,
                  Error *error) {
    Arena arena = {0};
    RecordedRun *runs = ARENA_NEW(&arena, RecordedRun, count);
    json_t *gallery = json_array(), *values = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = recorded_run_load(&runs[i], without_final_slashes(folders[i], &arena), error) &&
             budget_allows(budget, error);
    sort_by_size(runs, count);
    if (ok)
        values =
            count == 1 ? page_of_run(runs, gallery, budget, error) : page_of_comparison(runs, count, gallery);
    Text page = {0};
    if (values)
        template_render(count == 1 ? "templates/report/run.html" : "templates/report/comparison.html", values,
                        &page);
    ok = values && write_files(&page, gallery, without_final_slashes(out, &arena), &arena, error);
    text_release(&page);
    json_decref(values);
    json_decref(gallery);
    for (size_t i = 0; i < count; i++)
        recorded_run_release(&runs[i]);
    arena_release(&arena);
    return ok;
}
