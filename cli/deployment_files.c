// Adds the protocol's own files to a generated project.
#include "cli/deployment_files.h"

#include "cli/deployment.h"

Verdict deployment_verdict(const Subject *subject) {
    Verdict verdict = subject->check ? check_findings(subject->check)->verdict : VERDICT_UNKNOWN;
    return verdict == VERDICT_UNKNOWN && subject->bound.of_state ? VERDICT_HOLDS : verdict;
}

const char *deployment_verdict_name(const Subject *subject) {
    static const char *const verdicts[] = {
        [VERDICT_HOLDS] = "holds", [VERDICT_FAILS] = "fails", [VERDICT_UNKNOWN] = "unknown"};
    return verdicts[deployment_verdict(subject)];
}

bool deployment_generate(Project *project, const Subject *subject, const Budget *budget, Error *error) {
    static const char *const sentences[] = {
        [VERDICT_HOLDS] = "The protocol has been checked, and holds.",
        [VERDICT_FAILS] = "**The protocol fails `selfstab verify`.**",
        [VERDICT_UNKNOWN] = "It was not checked then; `selfstab verify protocol.stab` does that.",
    };
    if (!project_generate(project, subject->problem, sentences[deployment_verdict(subject)], budget, error))
        return false;
    project_add(project, DEPLOYMENT_PROTOCOL, text_string(&subject->text), 0666);
    return true;
}
