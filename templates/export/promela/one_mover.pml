            if
{{#processes}}
{{#commands}}
            :: p{{process}}_move{{command}}{{#weak}} && (!guided || p{{process}}_advice == {{command}}){{/weak}} ->
{{#monotonic}}
                watched_moves = LEAST(2, watched_moves + (watched == {{process}} && !legitimate));
{{/monotonic}}
{{#is_single}}
                {{#assignments}}{{name}} = {{value}}{{/assignments}}
{{/is_single}}
{{^is_single}}
                d_step { {{#assignments}}{{name}}_next = {{value}}; {{/assignments}}{{#assignments}}{{name}} = {{name}}_next; {{/assignments}}}
{{/is_single}}
{{/commands}}
{{/processes}}
            :: else -> skip // a state with no move repeats
            fi
