# What 200 surprise drills show about the backup site. The counts are made up.
command: readiness
name: Backup site drills
availability: 196/200    # was up when called
preparation: 195/196     # of those, came on air in time
operation: 190/195       # of those, carried the traffic to the end
confidence: 90%
require: 92%
