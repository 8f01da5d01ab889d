# How often must each of these assets be inspected, if only an inspection finds a failure?
command: standby-opt
name: Asset register
each: data/assets.csv    # made up; a row for each asset
map:                     # for the headers that are not the names of inputs
  service_time: Inspection
  service_cost: Inspection cost
  require: Target availability
detection: never         # what is given here serves every row
time_unit: d
