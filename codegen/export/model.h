// A protocol as a model checker's guarded commands: what the Promela and PRISM templates both need.
//
// A variable x[3] is called x_3. No name that a template makes up ends in an underscore and digits.
#ifndef SELFSTAB_CODEGEN_EXPORT_MODEL_H
#define SELFSTAB_CODEGEN_EXPORT_MODEL_H

#include "codegen/export/common.h"
#include "codegen/export/dialect.h"

typedef struct {
    const Export *export;
    const Problem *problem;
    Printer printer;
    ExprPool pool; // for formulas that the file does not have
    json_t *values;
    size_t printed; // bytes, so far
    Error *error;
} Model;

// Sets `variables`, `processes`, `legitimate` and `is_listed`. Close the model even if this fails.
bool model_open(Model *self, const Export *export, const Dialect *dialect, Error *error);
// Renders the template if `ok` and within the limits, and releases the model.
bool model_close(Model *self, bool ok, const char *path, Text *out);

// In a form that can stand beside any operator.
json_t *model_print(Model *self, const Expr *expr);
// "The variable has this digit".
const Expr *model_test(Model *self, size_t variable, Digit digit);

// A formula for any function of the state, made by trying every state. NULL if that fails or is too much.
// `what` names the table in errors.
typedef bool StateFunction(Model *model, const void *context, const Digit *state, int64_t *value);
const Expr *model_tabulate(Model *self, StateFunction *function, const void *context, bool is_boolean,
                           const char *what);

#endif
