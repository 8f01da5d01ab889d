"""The test rig behind `trial`: it runs a program and keeps the log. Nothing else runs one."""
