// Adds the protocol's own files to a generated project.
#include "cli/deployment_files.h"

#include "cli/deployment.h"

static Verdict verdict_of(const Subject *subject) {
    return subject->check ? check_findings(subject->check)->verdict : VERDICT_UNKNOWN;
}

const char *deployment_verdict(const Subject *subject) {
    static const char *const verdicts[] = {
        [VERDICT_HOLDS] = "holds", [VERDICT_FAILS] = "fails", [VERDICT_UNKNOWN] = "unknown"};
    return verdicts[verdict_of(subject)];
}

bool deployment_generate(Project *project, const Subject *subject, const Budget *budget, Error *error) {
    static const char *const sentences[] = {
        [VERDICT_HOLDS] = "The protocol has been checked, and holds.",
        [VERDICT_FAILS] = "**The protocol fails `selfstab verify`.**",
        [VERDICT_UNKNOWN] = "The protocol has not been checked at this size.",
    };
    if (!project_generate(project, subject->problem, sentences[verdict_of(subject)], budget, error))
        return false;
    json_t *document = subject_to_json(subject, deployment_verdict(subject));
    char *json = json_dumps(document, 0);
    project_add(project, DEPLOYMENT_PROTOCOL, text_string(&subject->text), 0666);
    project_add(project, DEPLOYMENT_PROTOCOL_JSON, arena_format(&project->arena, "%s\n", json), 0666);
    free(json);
    json_decref(document);
    return true;
}
