# A bank of modems, judged from the test rig's own log. The log is made up.
command: bound
name: Modem bank
require: 95%
components:
  switch: {log: data/rig_log.csv}    # the rows whose component is switch
  modem: {log: data/rig_log.csv}
structure:
  series:
    - switch
    - {need: 2, of: [modem, modem, modem]}   # three units of the one tested type
