# Battery strings, with a life fitted to field records. The records are made up.
command: standby-opt
name: Battery strings
life: data:data/battery_lives.csv   # columns time and failed; most are still running
mission: 8h
units: 2
service_time: 6h     # replacing a string on plan
repair_time: 3d      # replacing one that has failed
detection: exponential:mean=30d     # a dead string shows at the next mains dip
service_cost: 400
repair_cost: 2500
require: 99.99%
