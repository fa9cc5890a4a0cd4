
; {{statement}}
(assert (or false{{^places}} false{{/places}}{{#places}}
  (and ls_{{state}} {{formula}}){{/places}}))
