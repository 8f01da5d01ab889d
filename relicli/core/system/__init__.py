"""Lower confidence bounds on a system, from the tests of its components."""
