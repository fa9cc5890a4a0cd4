// Formats bounds, verdicts and the tables of a certificate.
#include "cli/all_sizes_print.h"

#include "cli/findings.h"

#include <inttypes.h>

enum { LINE_WIDTH = 100 };

// As "2·N - 1".
static void format_bound(const Certificate *certificate, const char *name, Text *out) {
    int64_t factor = certificate->moves_per_process, constant = certificate->moves_constant;
    if (factor > 1)
        text_format(out, "%" PRId64 "·", factor);
    if (factor == 0)
        text_format(out, "%" PRId64, constant);
    else if (constant == 0)
        text_add(out, name);
    else
        text_format(out, "%s %c %" PRId64, name, constant < 0 ? '-' : '+', imaxabs(constant));
}

static void format_own_size(const Subject *subject, Text *out) {
    text_format(out, "with %s = %zu, λ %s %" PRId64, spec_size_parameter(subject->spec),
                subject->problem->process_count, subject->check ? "=" : "≤",
                subject->check ? check_findings(subject->check)->lambda : subject->bound.greatest);
}

void all_sizes_note_proof(Terminal *terminal, const Subject *subject, const Certificate *certificate,
                          double seconds) {
    const char *name = spec_size_parameter(subject->spec);
    Text bound = {0}, own = {0};
    format_bound(certificate, name, &bound);
    format_own_size(subject, &own);
    terminal_note(terminal, GOOD("sat") ": proven for every %s ≥ %d, with λ ≤ %s (%s); in %.2f s", name,
                  CHAIN_LEAST_SIZE, text_string(&bound), text_string(&own), seconds);
    text_release(&bound);
    text_release(&own);
}

static void print_proof(Terminal *terminal, const Subject *subject, const Inquiry *inquiry,
                        bool shows_certificate) {
    const Certificate *certificate = inquiry->proof.certificate;
    const char *name = spec_size_parameter(subject->spec);
    Text bound = {0}, own = {0}, tables = {0};
    format_bound(certificate, name, &bound);
    format_own_size(subject, &own);
    if (shows_certificate) {
        text_add(&tables, "\n");
        all_sizes_format_certificate(certificate, inquiry->chain, "", &tables);
    }
    terminal_print(terminal,
                   "%s " GOOD("holds") " for every %s ≥ %d: strong stabilization under asynchronous timing\n",
                   subject->problem->name, name, CHAIN_LEAST_SIZE);
    terminal_print(terminal, "  recovery        " BOLD("λ ≤ %s") " steps; %s\n", text_string(&bound),
                   text_string(&own));
    terminal_print(terminal, "  certificate     windows of %zu processes, checked without a solver\n%s",
                   certificate->window, text_string(&tables));
    text_release(&bound);
    text_release(&own);
    text_release(&tables);
}

void all_sizes_print_verdict(Terminal *terminal, const Subject *subject, Verdict verdict,
                             const Inquiry *inquiry, bool shows_certificate) {
    if (verdict == VERDICT_HOLDS) {
        print_proof(terminal, subject, inquiry, shows_certificate);
    } else if (verdict == VERDICT_FAILS) {
        terminal_print(terminal, "The smallest size that fails is %s = %zu.\n",
                       spec_size_parameter(subject->spec), inquiry->size);
        findings_print(terminal, subject->problem, check_findings(subject->check), false);
    } else {
        terminal_print(terminal, "%s " UNSURE("unknown") ": neither proven for all sizes nor refuted\n",
                       subject->problem->name);
    }
}

// The entries that are not 0, in lines.
static void format_table(const Chain *chain, const int64_t *numbers, size_t length, const char *margin,
                         Text *out) {
    uint32_t word[CERTIFICATE_MOST_WINDOW];
    Text line = {0}, entry = {0};
    for (uint32_t number = 0; number < chain_word_count(chain, length); number++) {
        if (numbers[number] == 0)
            continue;
        chain_spell(chain, number, length, word);
        text_clear(&entry);
        text_add(&entry, "  (");
        chain_format(chain, word, length, &entry);
        text_format(&entry, ") %" PRId64, numbers[number]);
        if (line.length > 0 && line.length + entry.length > LINE_WIDTH) {
            text_format(out, "%s%s\n", margin, text_string(&line));
            text_clear(&line);
        }
        text_add(&line, text_string(&entry));
    }
    text_format(out, "%s%s\n", margin, line.length ? text_string(&line) : "  all are 0");
    text_release(&line);
    text_release(&entry);
}

void all_sizes_format_certificate(const Certificate *certificate, const Chain *chain, const char *margin,
                                  Text *out) {
    text_format(out,
                "%sThe certificate lists values of neighbouring processes%s. What it does not list is 0.\n",
                margin, chain->is_line ? ", with | past an end" : "");
    text_format(out, "%sWeights: every move lowers their sum by at least %" PRId64 ".\n", margin,
                certificate->unit);
    format_table(chain, certificate->weights, certificate->window, margin, out);
    text_format(out, "%sRanks: they show that a state with no move is legitimate.\n", margin);
    format_table(chain, certificate->ranks, 2, margin, out);
    text_format(out, "%sHeights: they show that N processes make at most ", margin);
    format_bound(certificate, "N", out);
    text_add(out, " moves.\n");
    format_table(chain, certificate->heights, certificate->window - 1, margin, out);
}
