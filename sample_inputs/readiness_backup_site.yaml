# Will the backup site carry a day's traffic when it is called? The figures are made up.
command: readiness
name: Backup site
maintenance: {interval: 720h, duration: 8h}
preparation_time: 30min
mission: 24h
repaired_in_time: 0.6    # the chance that the crew fixes a fault found while starting up
subsystems:
  - name: router
    checked: continuously
    standby_rate: 1e-4
    preparation_rate: 1e-4
    mission_rate: 2e-4
    mttr: 4h
  - name: radio
    checked: preparation
    standby_rate: 5e-5
    preparation_rate: 1e-3
    mission_rate: 3e-4
  - name: antenna
    checked: maintenance   # a fault stays hidden until then
    standby_rate: 2e-5
    preparation_rate: 2e-5
    mission_rate: 1e-4
variants:                  # competing proposals; only the file as given is judged
  weekly service: {maintenance: {interval: 1w}}
  monitor the radio:
    subsystems: [{name: radio, checked: continuously, mttr: 4h}]
require: 95%
