# What the acceptance tests show about a backup channel. The figures are made up.
command: bound
name: Backup channel
confidence: 90%
require: 95%
components:          # passes/tests; a bare number is so many passes and no failure
  psu: 60
  radio: 19/20
  satellite: {tests: 20, failures: 2}
structure:
  series:
    - psu
    - parallel: [radio, satellite]   # either link will carry the traffic
