# Standby transmitters that drift out of tune as they wait. The figures are made up.
command: standby-opt
name: Standby transmitters
life: weibull:shape=2,scale=63.2456h
mission: 10h         # the one that takes the call must stay on air this long
units: 2..4
service_time: 2h     # retuning a sound unit
repair_time: 5h
period: 48h          # today's practice, which is what the requirement judges
require: 90%
