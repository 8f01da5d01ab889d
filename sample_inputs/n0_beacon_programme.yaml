# Which tests of its components show a beacon's reliability at the least cost?
# The figures are made up. bound_beacon_programme.yaml judges the results.
command: n0
name: Beacon test programme
reliability: 99%
confidence: 90%
mission: 100h
components:
  psu: {test_cost: 10, tests: 60}    # 60 have been passed already
  board: {hour_cost: 2, acceleration: 20}
  radio: {test_cost: 40}
  satellite: {test_cost: 900, min_tests: 3}
  antenna: rate=500FIT
structure:
  series:
    - psu
    - board
    - parallel: [radio, satellite]
    - antenna
