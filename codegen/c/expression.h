// The model's expressions as C.
#ifndef SELFSTAB_CODEGEN_C_EXPRESSION_H
#define SELFSTAB_CODEGEN_C_EXPRESSION_H

#include "codegen/c/scope.h"

// The expression may mention what the scope's process reads, and its own `enabled`. If it is to be stored in
// a variable, give that, so that enum labels appear by name. Long text is broken into lines that go on at
// column `indent`. The text lasts as long as the scope.
const char *c_expression(Scope *scope, const Expr *expr, const Variable *target, int indent);

#endif
