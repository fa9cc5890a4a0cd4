; Process {{process}} reads {{reads}}
{{#targets}}
(declare-const move_{{process}}_{{view}}_{{.}} Bool)
{{/targets}}
(define-fun enabled_{{process}}_{{view}} () Bool {{#targets}}{{#-first}}(or {{/-first}}move_{{process}}_{{view}}_{{.}} {{/targets}}false{{#targets}}{{#-last}}){{/-last}}{{/targets}})
