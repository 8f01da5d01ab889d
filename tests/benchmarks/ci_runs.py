"""A made-up folder of CI runs, as pytest writes them."""

import os
import random


def reports(size, cases=2000):
    """So many reports, in which one test in a hundred fails one time in ten."""
    os.makedirs(folder := f"runs{size}", exist_ok=True)
    chance = random.Random(size).random
    for run in range(size):
        failed = {n for n in range(0, cases, 100) if chance() < 0.1}
        with open(f"{folder}/{run}.xml", "w") as file:
            file.write(
                f'<testsuites name="pytest tests"><testsuite name="pytest" errors="0" '
                f'failures="{len(failed)}" skipped="0" tests="{cases}" time="9.000" '
                f'timestamp="{2000 + run}-01-01T02:00:00" hostname="rig">'
            )
            file.writelines(
                f'<testcase classname="tests.test_part{n // 20}" name="test_step[{n}]" time="0.004"'
                + ('><failure message="no carrier"/></testcase>' if n in failed else " />")
                for n in range(cases)
            )
            file.write("</testsuite></testsuites>")
    return f"bound --log {folder}"


def flaky_tests(size):
    return f"{reports(size)} --by test --require 95%"
