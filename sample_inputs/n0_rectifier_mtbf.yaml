# An acceptance test for rectifiers that may stop early. The figures are made up.
command: n0
name: Rectifier MTBF test plan
mtbf: 1000h          # to be demonstrated
risk: 10%            # of accepting a rectifier that is no better than that
good: 3000h          # the design value
producer_risk: 10%   # of rejecting one that is as good as that
sequential: true
