// The checker's fields of a "selfstab-protocol" document.
#include "synth/check/check.h"
#include "synth/check/engine.h"
#include "synth/model/json.h"
#include "synth/model/step.h"

static json_t *requirement_to_json(const Requirement *requirement) {
    json_t *object =
        json_pack("{s:I, s:s}", "line", (json_int_t)requirement->line, "text", requirement->text);
    if (object && *requirement->instance)
        json_object_set_new(object, "instance", json_string(requirement->instance));
    return object;
}

static json_t *counterexample_to_json(const Problem *problem, const Counterexample *found, bool is_shortest) {
    json_t *states = json_array(), *movers = json_array();
    for (size_t i = 0; i < found->length; i++) {
        const Digit *state = found->states + i * problem->variable_count;
        json_array_append_new(states, state_to_json(problem, state));
        if (i + 1 == found->length)
            break;
        json_t *step = json_array();
        for (size_t p = 0; p < problem->process_count; p++)
            if (step_moves(problem, p, state, state + problem->variable_count))
                json_array_append_new(step, json_integer((json_int_t)p));
        json_array_append_new(movers, step);
    }
    json_t *object = json_pack("{s:s, s:o, s:o, s:b}", "kind", counterexample_names[found->kind], "states",
                               states, "movers", movers, "shortest", is_shortest);
    if (found->loop != NONE)
        json_object_set_new(object, "loop", json_integer((json_int_t)found->loop));
    if (found->process != NONE)
        json_object_set_new(object, "process", json_integer((json_int_t)found->process));
    if (found->requirement != NONE)
        json_object_set_new(object, "requirement",
                            requirement_to_json(&problem->requirements[found->requirement]));
    if (found->excluded_by != NONE)
        json_object_set_new(object, "excluded_by",
                            requirement_to_json(&problem->requirements[found->excluded_by]));
    return object;
}

void findings_add_to_json(const Problem *problem, const Findings *findings, json_t *document) {
    double count = findings->legitimate_states;
    if (count >= 0)
        json_object_set_new(document, "legitimate_states",
                            count <= 0x1p53 ? json_integer((json_int_t)count) : json_real(count));
    if (findings->lambda != LAMBDA_UNKNOWN)
        json_object_set_new(document, findings->lambda_is_exact ? "lambda" : "lambda_bound",
                            json_integer(findings->lambda));
    if (findings->worst_state)
        json_object_set_new(document, "worst_state", state_to_json(problem, findings->worst_state));
    if (findings->expected_steps >= 0) {
        json_object_set_new(document, "expected_steps", json_real(findings->expected_steps));
        json_object_set_new(document, "mean_expected_steps", json_real(findings->mean_expected_steps));
    }
    if (findings->checker != CHECKER_AUTOMATIC)
        json_object_set_new(document, "checker",
                            json_string(findings->checker == CHECKER_EXPLICIT ? "explicit" : "symbolic"));
    if (findings->counterexample_count)
        json_object_set_new(
            document, "counterexample",
            counterexample_to_json(problem, findings->counterexamples, findings->is_shortest));
}
