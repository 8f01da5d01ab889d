"""Columns of numbers as evidence: measurements, and lives from a test or the field."""

from relicli.inputs.columns.lives import Lives, read_lives
from relicli.inputs.columns.measurements import Measurements, read_measurements

__all__ = ["Lives", "Measurements", "read_lives", "read_measurements"]
