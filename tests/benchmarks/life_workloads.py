"""Made-up inspection data for the speed benchmark."""

import math
import random
from pathlib import Path


def inspected_lives(size):
    """So many lives in 1,000 distinct intervals, or running beyond them."""
    draw = random.Random(1).weibullvariate
    lives = (math.floor(draw(500, 1.2)) for _ in range(size))
    rows = "".join(f"{life},{life + 1}\n" if life < 1000 else "1000,\n" for life in lives)
    Path(f"intervals{size}.csv").write_text(f"after,by\n{rows}")
    return f"bound --life-data intervals{size}.csv --mission 100"
