"""Whole-process time and peak memory, as ratios to importing scipy.stats in the same run.

python -m tests.benchmarks.speed [PEERS_PYTHON]
"""

import compileall
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

from tests.benchmarks import ci_runs, programmes, workloads

SAMPLES = Path(__file__).resolve().parents[2] / "sample_inputs"
SCRIPT = str(Path(sysconfig.get_path("scripts"), "relicli"))
BASELINE = {"import scipy.stats": [sys.executable, "-c", "import scipy.stats"]}
_QUICK = "import click, rich.console, rich.table"
# What no command can do without, by whether it needs NumPy.
FLOORS = {
    "floor: Click and rich's table": [sys.executable, "-c", _QUICK],
    "floor: the same, NumPy and scipy.special": [sys.executable, "-c", f"{_QUICK}, scipy.special"],
}
# Each works out the 28 tests that show 92% at 90% confidence.
PEERS = {
    "surpyval": "from surpyval.test_planning import demonstration_sample_size as n;"
    "assert n(0.92, alpha_ci=0.1) == 28",
    "reliability": "from reliability.Reliability_testing import sample_size_no_failures as n;"
    "assert n(0.92, CI=0.9, print_results=False) == 28",
    "openturns": "import openturns; assert openturns.Wilks.ComputeSampleSize(0.92, 0.9) == 28",
}
EVERYDAY = [
    "--help",
    "n0 -R 0.92",
    "n0 -R 0.92 --get tests",
    "parallel-plan -R 0.999",
    "bound --tests 50 --failures 1",
    "bound --tests 50 --failures 1 --get lower_bound",
    "bound --tests 50 --failures 1 --require 90% --solve confidence",
    "n0 n0_beacon_programme.yaml",
    "bound bound_relay_site.yaml",
    "bound bound_regulator_output.yaml --two-sided",
    "bound bound_fan_lives.yaml",
    "bound bound_fan_lives.yaml --inspected-every 100h",
    "bound bound_fan_lives.yaml --solve mission",
    "standby-opt standby_batteries.yaml",
    "standby-opt standby_generators.yaml",
    "standby-opt standby_safety_loop.yaml",
    "standby-opt standby_transmitters.yaml",
    "standby-opt standby_transmitters.yaml --solve period",
    "mismatch mismatch_line_level.yaml",
    "mismatch mismatch_line_level.yaml --solve downstream.mean",
    "mismatch --stress normal:mean=1,sd=1 --strength normal:mean=6,sd=2",
    "readiness readiness_backup_site.yaml",
]
BOTH_RISKS = "n0 -R 0.9 --good 0.9008 --producer-risk 10% --format json"
HARD = {
    "exact, 3 types of 100 tests": "bound --series 98/100,97/100,96/100",
    "exact, 3 of 2,000, 1% failing": "bound --series 1980/2000,1975/2000,1985/2000",
    "exact, 3 of 2,000, half failing": "bound --parallel 900/2000,1000/2000,1100/2000",
    "exact, the same as 2 of 3": "bound voting.yaml",
    "two-risk plan, 920,000 tests": BOTH_RISKS,
    "its sequential plan": f"{BOTH_RISKS} --sequential",
    "anytime, a billion tests": "bound --tests 1e9 --failures 1e8 --require 0.9 --plan anytime",
    "`--solve mission` for 12 types": "bound bound_relay_site.yaml --solve mission",
    "1 to 200 like units": "standby-opt standby_transmitters.yaml --units 1..200",
    "1 to 10 like units": "standby-opt standby_transmitters.yaml --units 1..10",
    "the same under three schedules": "standby-opt standby_transmitters.yaml --units 1..10 "
    "--detection never",
}
VOTING = """components: {a: 1100/2000, b: 1000/2000, c: 1200/2000}
structure: {need: 2, of: [a, b, c]}
"""
GROWING = {
    "rows of a CSV log": (workloads.csv_log, 1_000_000),
    "batches in a CSV log": (workloads.batch_log, 1_000_000),
    "rows of a CSV log with times and serials": (workloads.dated_log, 1_000_000),
    "cases of a JUnit report": (workloads.junit_log, 100_000),
    "reports of 2,000 cases, `--by test`": (ci_runs.flaky_tests, 200),
    "assets under `--each`": (workloads.assets, 40),
    "assets": (workloads.assets, 1000),
    "components": (workloads.components, 1000),
    "criteria": (workloads.criteria, 1000),
    "lives in `bound`": (workloads.lives, 100_000),
    "lives in `standby-opt`": (workloads.field_data, 100_000),
    "lives in 1,000 intervals": (workloads.inspected_lives, 100_000),
    "subsystems": (workloads.subsystems, 1000),
}


def relicli(line):
    words = shlex.split(line)
    return [SCRIPT, *(str(SAMPLES / w) if (SAMPLES / w).is_file() else w for w in words)]


def once(command):
    """Seconds, and megabytes at the peak."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1, 3) or (process.returncode and command[0] != SCRIPT):
        sys.exit(f"status {process.returncode} from: {shlex.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 976.6
    )


def measure(commands, rounds):
    """Medians. The commands take turns, so that a slow spell of the machine hits all alike."""
    commands = BASELINE | commands
    runs = [[once(command) for command in commands.values()] for _ in range(rounds)]
    return {
        name: [statistics.median(run[at][figure] for run in runs) for figure in (0, 1)]
        for at, name in enumerate(commands)
    }


def print_table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|---|{'---:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def print_ratios(title, figures):
    (base, _), *_ = figures.values()
    print_table(
        [title, "ratio", "seconds", "MB"],
        ([name, f"{t / base:.3f}", f"{t:.3f}", f"{mb:.0f}"] for name, (t, mb) in figures.items()),
    )


def print_everyday(commands):
    """A command's floor is the greater one if it takes as much memory as NumPy does."""
    figures = measure(FLOORS | commands, rounds=11)
    (base, _), (quick, _), (numeric, numeric_mb), *_ = figures.values()
    rows = (
        [
            *(name, f"{t / base:.3f}"),
            f"{t / (numeric if mb > 0.8 * numeric_mb else quick):.2f}" if name[0] == "`" else "",
            *(f"{t:.3f}", f"{mb:.0f}"),
        ]
        for name, (t, mb) in figures.items()
    )
    print_table(["command", "ratio", "to its floor", "seconds", "MB"], rows)


def print_growth():
    rows = []
    for name, (workload, size) in GROWING.items():
        figures = measure({name: relicli(workload(size))}, rounds=3)
        (base, _), (small, small_mb) = figures.values()
        large, large_mb = once(relicli(workload(10 * size)))
        rows.append(
            [
                f"{size:,} {name}",
                *(f"{small / base:.2f}", f"{small:.2f}", f"{small_mb:.0f}"),
                *(f"{large / small:.1f}", f"{large_mb:.0f}"),
            ]
        )
    header = ["input", "ratio", "seconds", "MB", "ten times the input: time grows by", "MB"]
    print_table(header, rows)


def print_trial():
    """There is no log, so the write to disk is left aside."""
    commands = {
        "one": relicli("trial --runs 1 -- true"),
        "many": relicli("trial --runs 1001 -- true"),
        "bare": ["sh", "-c", f"for n in $(seq 1000); do {shutil.which('true')}; done"],
        "1 job": relicli("trial --runs 40 -- sleep 0.5"),
        "4 jobs": relicli("trial --runs 40 --jobs 4 -- sleep 0.5"),
    }
    took = {name: seconds for name, (seconds, _) in measure(commands, rounds=3).items()}
    added = took["many"] - took["one"] - took["bare"]  # seconds for 1,000 runs, or ms for one
    rows = [
        ["milliseconds added to a run", f"{added:.2f}"],
        [
            "speed-up of `--jobs 4`, on 40 runs of `sleep 0.5`",
            f"{took['1 job'] / took['4 jobs']:.2f}",
        ],
    ]
    print_table(["trial", "measured"], rows)


def main(peers_python=""):
    compileall.compile_dir(SAMPLES.parent / "relicli", quiet=1)  # as pip does on installing
    python = os.path.abspath(peers_python)
    peers = {f"{name}, 28 tests": [python, "-c", code] for name, code in PEERS.items()}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        everyday = {f"`{line}`": relicli(line) for line in EVERYDAY}
        print_everyday(everyday | (peers if os.path.isfile(python) else {}))
        Path("voting.yaml").write_text(VOTING)
        hard = HARD | {f"recursive, {size} types": workloads.site(size) for size in (7, 20, 100)}
        hard |= {f"fleet of {size}": workloads.fleet(size) for size in (6, 12)}
        hard["safety function of 10 parts"] = workloads.safety_loop(10)
        hard |= {f"programme for {size}": programmes.programme(size) for size in (20, 100)}
        print_ratios("question", measure({n: relicli(line) for n, line in hard.items()}, 3))
        print_growth()
        print_trial()


if __name__ == "__main__":
    main(*sys.argv[1:])
