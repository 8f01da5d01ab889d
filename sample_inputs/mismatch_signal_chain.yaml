# Three interfaces along a signal path. The figures and the measurements are made up.
command: mismatch
name: Signal chain
model: [normal, johnson]
links:
  - name: supply       # the rectifier's voltage must exceed the radio's cut-off
    upstream: data:data/bench.csv#supply
    downstream: data:data/bench.csv#cutoff
    condition: above
    upstream_limits: 40..57   # outside these volts the breaker trips
  - name: carrier      # the two oscillators' offsets, in kHz
    upstream: normal:mean=0.2,sd=0.8
    downstream: uniform:low=-1,high=1
    condition: match
    tolerance: 3.5
  - name: reply        # the answer must come before the time-out
    upstream: lognormal:mean=0.4s,sd=0.2s
    downstream: fixed:value=2s
require: 99%
