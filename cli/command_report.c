// `selfstab report`: rebuilds the report of a run, or compares several.
#include "cli/command.h"
#include "cli/options.h"
#include "cli/report/report.h"
#include "cli/report/wording.h"

#include <string.h>

static const Option report_options[] = {
    {.name = "out",
     .letter = 'o',
     .value = "DIR",
     .help = "where to write; by default the run's folder, or for several ./comparison",
     .kind = VALUE_PATH},
    {0},
};

static Status run(Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    const char *const *folders = arguments->operands.items;
    size_t count = arguments->operands.count;
    const char *out = arguments_text(arguments, "out", count == 1 ? folders[0] : "comparison");
    if (!report_build(folders, count, out, &invocation->budget, &invocation->error))
        return invocation_fail(invocation);
    const char *slash = *out && out[strlen(out) - 1] == '/' ? "" : "/";
    char *page = string_format("%s%sreport.html", out, slash);
    if (arguments_has(arguments, "json"))
        terminal_print_json(&invocation->terminal,
                            json_pack("{s:s, s:i, s:o}", "format", "selfstab-report", "version", 1, "report",
                                      wording_text(page, SIZE_MAX)));
    else
        terminal_print(&invocation->terminal, "%s\n", page);
    free(page);
    return STATUS_YES;
}

const Command report_command = {
    .name = "report",
    .operands = "DIR...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "rebuild the report of a run, or compare several runs",
    .description = "Writes report.html, and each of its plots as plots/NAME.svg, from the folders\n"
                   "that run or faultd wrote. Several folders give one page that compares them,\n"
                   "with recovery against the number of processes where that differs.",
    .examples = "selfstab report results\n"
                "selfstab report ring-8 ring-16 ring-32 --out scaling\n",
    .options = (const Option *const[]){report_options, json_options, NULL},
    .run = run,
};
