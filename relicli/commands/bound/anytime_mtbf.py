from relicli.commands.bound.mtbf import AnytimeMtbfBound as AnytimeMtbfBound
