# A whole safety function: sensors, logic and valves must all work. The figures are made up.
command: standby-opt
name: Reactor trip
detection: never     # keys up here are defaults for every part
period: 6mo          # the proof-test interval
schedule: together
repair_time: 8h
overhaul: 10y
require: SIL 2
series:
  - name: transmitters
    life: exponential:rate=1200FIT
    voting: 2oo3
    common_cause: 5%
    test_coverage: 90%
  - name: logic solver
    pfd: 5e-4        # from its certificate
  - name: valves
    life: exponential:rate=2.5e-6/h
    voting: 1oo2
    common_cause: 10%
    test_coverage: 70%
