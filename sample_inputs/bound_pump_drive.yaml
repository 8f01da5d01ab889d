# A pump drive, each of whose components has its own kind of evidence. The figures are made up.
command: bound
name: Pump drive
mission: 5000h
confidence: 80%
require: 85%
components:
  motor:               # a wear-out test: 7 units for 10 weeks, with no failure
    {tests: 7, test_time: 10w, shape: 2, acceleration: 4.7}
  board:               # an oven test
    {tests: 12, test_time: 1000h, shape: 3, acceleration: 10}
  fan:                 # ages from the field; it runs one hour in ten
    {life_data: data/fan_lives.csv, acceleration: 10}
  sensor:              # a data sheet's rate, known at 55C and used at 85C
    rate: 0.7 FIT
    acceleration: arrhenius:energy=0.7eV,use=85C,test=55C
structure:
  series: [motor, board, sensor, parallel: [fan, fan]]
