"""A made-up safety function of any size, for the benchmark."""

from pathlib import Path

_HEAD = """command: standby-opt
detection: never
period: 1y
schedule: together
service_time: 1h
repair_time: 8h
common_cause: 5%
test_coverage: 90%
overhaul: 12y
require: SIL 2
series:
"""


def safety_loop(size):
    """Write a loop of so many voted parts, and give the command line that judges it."""
    votings = ("2oo3", "1oo2", "1oo1")
    parts = (
        f"  - {{name: part {n}, mtbf: {1500 + 60 * n}y, voting: {votings[n % 3]}}}\n"
        for n in range(size)
    )
    path = Path(f"loop{size}.yaml")
    path.write_text(_HEAD + "".join(parts))
    return f"standby-opt {path}"
