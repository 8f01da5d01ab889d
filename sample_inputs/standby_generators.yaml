# Two unlike generators behind one site. The figures are made up.
command: standby-opt
name: Generator fleet
mission: 24h         # keys up here are defaults for every unit
detection: never     # a generator that will not start is found only by a service
repair_time: 2d
fleet:
  - name: diesel
    life: weibull:shape=2.5,scale=200d
    service_time: 8h
  - name: gas
    life: weibull:shape=1.8,scale=120d
    service_time: 4h
require: 99.8%
