"""The entry point of `relicli` and of `python -m relicli`."""

import gc
import os
import sys


def main() -> None:
    """Most of a run is imports. Each setting here takes about a tenth off those of SciPy."""
    # Imports make no garbage, so it is looked for seldom, and not at all as Python shuts down.
    gc.set_threshold(200_000)
    # The matrices are too small to repay threads. A trial's program keeps the user's environment.
    if "trial" not in sys.argv:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = _status()
    gc.freeze()
    sys.exit(status)


def _status() -> int:
    # Python would end these with a traceback or with status 1, which here means "adjust".
    try:
        from relicli.cli import run
        from relicli.workers import ALLOWED

        ALLOWED.set(True)
        return run(sys.argv[1:])
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(f"Internal error: relicli cannot start ({error}); install it again.", file=sys.stderr)
        return 70


if __name__ == "__main__":
    main()
