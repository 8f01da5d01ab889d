# Does the modem's peak level stay below what overloads the line amplifier?
# Levels are in dBm, and the figures are made up.
command: mismatch
name: Modem into line amplifier
upstream: moments:mean=1.0002,sd=1.0405,skew=-0.0464,excess=0.0653
downstream: moments:mean=6.0828,sd=2.1088,skew=0.047,excess=0.0656
condition: below
require: 98%
