# What do the results of the beacon's test programme show?
# The results are made up: n0_beacon_programme.yaml was followed, and nothing failed.
command: bound
name: Beacon programme results
require: 99%
confidence: 90%
mission: 100h
components:
  psu: 231
  board: {time: 1152h, acceleration: 20}
  radio: 37
  satellite: 3
  antenna: rate=500FIT
structure:
  series:
    - psu
    - board
    - parallel: [radio, satellite]
    - antenna
