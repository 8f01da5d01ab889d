"""A made-up system of any size for n0's cheapest programme."""

import json
import random
from pathlib import Path


def programme(size, voting=True):
    """Writes a chain of single units, backed-up ones and 2 of 3, and gives the command."""
    rng = random.Random(size)
    names = [f"part{number}" for number in range(size)]
    parts = {name: {"test_cost": rng.choice([1, 5, 10, 40, 120, 900])} for name in names}
    links = []
    while names:
        count = rng.choice([1, 2, 2, 3, 3])
        (first, *others), names = names[:count], names[count:]
        if len(others) == 2 and voting and rng.random() < 0.5:
            links.append({"need": 2, "of": [first, *others]})
        else:
            links.append({"parallel": [first, {"series": others}]} if others else first)
    path = Path(f"programme{size}.yaml")
    inputs = {"reliability": "99.9%", "components": parts, "structure": {"series": links}}
    path.write_text(json.dumps(inputs))
    return f"n0 {path}"
