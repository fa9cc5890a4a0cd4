{{#ideal}}
ltl convergence { [] ((age > 0) -> legitimate) }
{{/ideal}}
{{^ideal}}
{{#weak}}
ltl convergence { [] (guided -> (<> legitimate)) }
{{/weak}}
{{^weak}}
ltl convergence { <> legitimate }
{{/weak}}
{{/ideal}}
ltl closure { [] (legitimate -> ([] legitimate)) }
{{#monotonic}}
ltl monotonicity { [] (watched_moves < 2) }
{{/monotonic}}
{{#bound}}
ltl recovery { [] (recovery_steps <= {{bound}}) }
{{/bound}}
{{#claims}}

// {{statement}}
{{#has_witness}}
// LTL cannot say "in some state", so {{scope}} marks the one that selfstab found, or any if there is none.
{{/has_witness}}
ltl requirement{{number}} { [] (((age > {{delay}}){{#weak}} && (! guided){{/weak}}{{#scope}} && {{.}}{{/scope}}) -> {{formula}}) }
{{/claims}}
