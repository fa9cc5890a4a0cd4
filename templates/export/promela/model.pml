// {{protocol}}: {{stabilization}} stabilization under {{timing}} timing. Written by selfstab {{version}}.
//
// The protocol holds if SPIN finds no error in any of the claims at the end of this file:
//
//     spin -a FILE && cc -O2 -o pan pan.c && ./pan -a -m1000000 -N convergence

#define LEAST(a, b) ((a) < (b) -> (a) : (b))
#define GREATEST(a, b) ((a) < (b) -> (b) : (a))
// Division is Euclidean: no remainder is negative.
#define QUOTIENT(a, b) ((b) == 0 -> 0 : (a) / (b) - ((a) % (b) >= 0 -> 0 : ((b) > 0 -> 1 : (-1))))
#define REMAINDER(a, b) ((b) == 0 -> 0 : (a) % (b) + ((a) % (b) >= 0 -> 0 : ((b) > 0 -> (b) : 0 - (b))))

{{#variables}}
{{#is_boolean}}bool{{/is_boolean}}{{^is_boolean}}{{#is_byte}}byte{{/is_byte}}{{^is_byte}}int{{/is_byte}}{{/is_boolean}} {{name}}{{^asynchronous}}, {{name}}_next{{/asynchronous}};{{#labels}}{{#-first}} //{{/-first}} {{value}} = {{label}}{{^-last}},{{/-last}}{{/labels}}
{{#asynchronous}}
hidden int {{name}}_next;
{{/asynchronous}}
{{/variables}}

// A move is a command whose guard holds, and that changes something.
{{#processes}}
{{#commands}}
// {{statement}}
#define p{{process}}_move{{command}} ({{guard}} && ({{#assignments}}{{name}} != {{value}}{{^-last}} || {{/-last}}{{/assignments}}))
{{/commands}}
#define p{{process}}_enabled ({{#commands}}p{{process}}_move{{command}}{{^-last}} || {{/-last}}{{/commands}}{{^commands}}false{{/commands}})
{{/processes}}
{{#weak}}

// LTL cannot say that some path recovers. So a guided run takes only the advised commands, which selfstab
// found along shortest paths, and SPIN checks that every guided run recovers. Advice adds no step.
bool guided;
{{#processes}}
#define p{{process}}_advice {{advice}}
{{/processes}}
{{/weak}}

// What the claims speak of. They are read late where a formula has X, which SPIN's LTL lacks.
int age; // states so far, counted only as far as the claims need
{{#bits}}
bool {{name}};
{{/bits}}
{{#bound}}
int recovery_steps;
{{/bound}}
{{#monotonic}}
int watched; // any one process
byte watched_moves;
{{/monotonic}}
{{#distributed}}
int forced; // one process that moves in this step, so that the step is not empty
{{/distributed}}

// Each round of the loop is one step. The first chooses any state at all.
active proctype protocol() {
    do
    :: atomic {
        if
        :: age == 0 ->
{{#variables}}
            if{{#domain}} :: {{name}} = {{.}}{{/domain}} fi;
{{/variables}}
{{#weak}}
            if :: guided = false :: guided = true fi;
{{/weak}}
{{#monotonic}}
            if{{#processes}} :: watched = {{process}}{{/processes}} fi;
{{/monotonic}}
            skip
        :: else ->
{{#bound}}
            recovery_steps = (legitimate{{#weak}} || !guided{{/weak}} -> 0 : LEAST(recovery_steps, {{bound}}) + 1);
{{/bound}}
{{#monotonic}}
            watched_moves = (legitimate -> 0 : watched_moves);
{{/monotonic}}
{{#asynchronous}}
{{>templates/export/promela/one_mover.pml}}
{{/asynchronous}}
{{^asynchronous}}
{{>templates/export/promela/many_movers.pml}}
{{/asynchronous}}
        fi;
        age = LEAST(age, {{greatest_delay}}) + 1;
{{#is_listed}}
        // The file leaves the legitimate states implicit, so this lists the largest set that selfstab found.
        // SPIN takes nothing on trust: the claims check that it is closed, is reached and meets each `require`.
{{/is_listed}}
{{#bits}}
        {{name}} = {{value}};
{{/bits}}
    }
    od
}

{{>templates/export/promela/claims.pml}}
