# Is it cheaper to add a backup channel or to test more? The prices are made up.
command: parallel-plan
name: Channels against tests
reliability: 99.9%
confidence: 90%
channels: 1..6
common_cause: 5%     # the channels share a mast
channel_cost: 500
test_cost: 40
