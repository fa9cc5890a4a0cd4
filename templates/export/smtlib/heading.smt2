; Is there a protocol for {{protocol}}, with {{stabilization}} stabilization under {{timing}} timing?
; Written by selfstab {{version}}. `z3 FILE` prints sat or unsat.
;
; This is the one-shot encoding of Faghih, Bonakdarpour, Tixeuil and Kulkarni (LMCS 14(1:12), 2018),
; with its quantifiers over states unrolled. A state lists{{#variables}} {{.}}{{/variables}}.
;
;   move_P_V_T     in view V, process P (and each process symmetric to it) may go to local state T
;   predicate_K_V  predicate K holds in view V, or in state V if it is global
;   ls_S           state S is legitimate
;   lambda_S       a bound on the steps from S into the legitimate states
;   flag_P_S       no recovery that passes S has moved process P yet
;   goal_G_S       temporal goal G holds on all paths from S, and rank_G_S bounds the wait
(set-logic ALL)
(define-fun least ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun greatest ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun quotient ((a Int) (b Int)) Int (ite (= b 0) 0 (div a b)))
(define-fun remainder ((a Int) (b Int)) Int (ite (= b 0) 0 (mod a b)))
{{#predicates}}

; {{name}}
{{#rows}}
(declare-const predicate_{{predicate}}_{{.}} Bool)
{{/rows}}
{{/predicates}}

