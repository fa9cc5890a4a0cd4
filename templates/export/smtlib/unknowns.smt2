(declare-const ls_{{state}} Bool)
{{^ideal}}
(declare-const lambda_{{state}} Int)
(assert (<= 0 lambda_{{state}}{{#bound}} {{.}}{{/bound}}))
{{/ideal}}
{{#monotonic}}
{{#processes}}
(declare-const flag_{{.}}_{{state}} Bool)
{{/processes}}
{{/monotonic}}
{{#goals}}
(declare-const goal_{{.}}_{{state}} Bool)
(declare-const rank_{{.}}_{{state}} Int)
(assert (<= 0 rank_{{.}}_{{state}}))
{{/goals}}
