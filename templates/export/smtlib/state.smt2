
; State {{state}}: {{values}}
{{#legitimate}}
(assert (= ls_{{state}} {{.}}))
{{/legitimate}}
{{#ideal}}
(assert ls_{{state}})
{{/ideal}}
{{^ideal}}
{{! No deadlock, and closure. }}
(assert (=> {{stuck}} ls_{{state}}))
{{#steps}}
(assert (=> (and ls_{{state}} {{when}}) ls_{{to}}))
{{/steps}}
{{! Convergence: some step, or every step, lowers lambda. }}
{{#weak}}
(assert (or ls_{{state}}{{#steps}} (and {{when}} (< lambda_{{to}} lambda_{{state}})){{/steps}}{{^steps}} false{{/steps}}))
{{/weak}}
{{^weak}}
{{#steps}}
(assert (=> (and (not ls_{{state}}) {{when}}) (< lambda_{{to}} lambda_{{state}})))
{{/steps}}
{{/weak}}
{{#monotonic}}
{{#steps}}
(assert (=> (and (not ls_{{state}}) {{when}}) (and{{#movers}} flag_{{.}}_{{state}} (not flag_{{.}}_{{to}}){{/movers}}{{#others}} (=> flag_{{.}}_{{to}} flag_{{.}}_{{state}}){{/others}})))
{{/steps}}
{{/monotonic}}
{{/ideal}}
{{#assertions}}
(assert {{.}})
{{/assertions}}
