"""The entry point of `relicli` and of `python -m relicli`."""

import sys


def main() -> None:
    # Python would end these with a traceback or with status 1, which here means "adjust".
    try:
        from relicli.cli import run

        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        print(f"Internal error: relicli cannot start ({error}); install it again.", file=sys.stderr)
        sys.exit(70)


if __name__ == "__main__":
    main()
