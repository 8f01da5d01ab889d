"""The chance that one random output does not suit the next random input."""
