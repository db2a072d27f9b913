- id: exactquad-check
  name: exactquad check
  description: Finds wrong digits in quadrature tables. The program must be installed.
  entry: exactquad check --allow-empty
  language: system
  types: [text]
  require_serial: true
