# How many switch-overs must the backup radio link pass?
# Like every sample in this folder, the equipment and the figures are made up.
command: n0
name: Radio link test plan
reliability: 95%
confidence: 90%
failures: 0..2       # a plan for each; those that allow failures are longer, but fairer
good: 99%            # what the supplier claims, to show the producer's risk
