            // Every process reads before any writes. A state with no move repeats.
{{#variables}}
            {{name}}_next = {{name}};
{{/variables}}
{{#distributed}}
            if
{{#processes}}
            :: p{{process}}_enabled{{#weak}} && (!guided || p{{process}}_advice != 0){{/weak}} -> forced = {{process}}
{{/processes}}
            :: else -> forced = -1
            fi;
{{/distributed}}
{{#processes}}
{{#has_commands}}
            if
{{#commands}}
            :: p{{process}}_move{{command}}{{#weak}} && (!guided || p{{process}}_advice == {{command}}){{/weak}} ->
{{#monotonic}}
                watched_moves = LEAST(2, watched_moves + (watched == {{process}} && !legitimate));
{{/monotonic}}
                {{#assignments}}{{name}}_next = {{value}}{{^-last}}; {{/-last}}{{/assignments}}
{{/commands}}
{{#synchronous}}
            :: !p{{process}}_enabled
{{/synchronous}}
{{#distributed}}
            :: forced != {{process}}{{#weak}} && (!guided || p{{process}}_advice == 0){{/weak}}
{{/distributed}}
            fi;
{{/has_commands}}
{{/processes}}
{{#variables}}
            {{name}} = {{name}}_next; {{name}}_next = 0;
{{/variables}}
            {{#distributed}}forced = 0{{/distributed}}{{#synchronous}}skip{{/synchronous}}
