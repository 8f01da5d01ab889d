"""Made-up inputs of any size. Each function writes its file and gives the command that reads it."""

import math
import random
from datetime import datetime, timedelta
from pathlib import Path


def _write(name, *parts):
    """Line by line, since a child's peak memory is never reported as less than its parent's."""
    with open(name, "w") as file:
        for lines in parts:
            file.writelines(f"{line}\n" for line in lines)
    return name


def csv_log(size):
    rows = (f"{n},link {n % 2},{'pass' if n % 997 else 'fail'}" for n in range(size))
    return f"bound --log {_write(f'{size}.csv', ['run,component,result'], rows)}"


def dated_log(size):
    start = datetime(2020, 1, 1)
    rows = (
        f"{start + timedelta(seconds=7 * n)},S{n},link {n % 2},{'pass' if n % 997 else 'fail'}"
        for n in range(size)
    )
    return f"bound --log {_write(f'dated{size}.csv', ['timestamp,serial,component,result'], rows)}"


def junit_log(size):
    cases = (f'<testcase classname="rig" name="t{n}" time="0.1"/>' for n in range(size))
    return f"bound --log {_write(f'{size}.xml', ['<testsuite>'], cases, ['</testsuite>'])}"


def components(size):
    records = (f"  c{n}: {50_000 + n - (n % 50 == 0)}/{50_000 + n}" for n in range(size))
    return f"bound {_write(f'components{size}.yaml', ['components:'], records)}"


def criteria(size):
    documents = (
        f"---\ncommand: bound\ntests: {100 + n}\nfailures: {n % 3}\nrequire: 0.9"
        for n in range(size)
    )
    return f"check {_write(f'criteria{size}.yaml', documents)}"


def _lives(size):
    draw = random.Random(0).weibullvariate
    lives = (draw(1000, 2) for _ in range(size))
    rows = (f"{min(life, 1200) + 0.01:.2f},{int(life < 1200)}" for life in lives)
    return _write(f"lives{size}.csv", ["time,failed"], rows)


def lives(size):
    return f"bound --life-data {_lives(size)} --mission 300"


def field_data(size):
    return f"standby-opt --life data:{_lives(size)} --mission 10 --service-time 2 --repair-time 20"


def subsystems(size):
    head = ["maintenance: {interval: 720, duration: 8}", "preparation_time: 1", "mission: 24"]
    checked = ("continuously", "preparation", "maintenance")
    rows = (
        f"- {{name: s{n}, checked: {checked[n % 3]}, rate: {1 + n % 9}e-8, mttr: {1 + n % 7}}}"
        for n in range(size)
    )
    return f"readiness {_write(f'subsystems{size}.yaml', head, ['subsystems:'], rows)}"


def fleet(size):
    rows = (
        f"- {{name: u{n}, life: 'weibull:shape={2 + n / 4},scale={60 + 15 * n}'}}"
        for n in range(size)
    )
    head = ["mission: 10", "service_time: 2", "repair_time: 5", "fleet:"]
    return f"standby-opt {_write(f'fleet{size}.yaml', head, rows)}"


def site(size):
    from tests.core.designs import site_file  # late, for the same reason as in _write

    return f"bound {_write(f'site{size}.yaml', [site_file(size)])}"


def inspected_lives(size):
    """So many lives in 1,000 distinct intervals, or running beyond them."""
    draw = random.Random(1).weibullvariate
    lives = (math.floor(draw(500, 1.2)) for _ in range(size))
    rows = "".join(f"{life},{life + 1}\n" if life < 1000 else "1000,\n" for life in lives)
    Path(f"intervals{size}.csv").write_text(f"after,by\n{rows}")
    return f"bound --life-data intervals{size}.csv --mission 100"


_LOOP = """command: standby-opt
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
    path.write_text(_LOOP + "".join(parts))
    return f"standby-opt {path}"


def batch_log(size):
    draw = random.Random(0).randint
    rows = (f"L{n},{draw(20, 60)},{int(n % 999 == 0)}" for n in range(size))
    return f"bound --log {_write(f'batches{size}.csv', ['lot,tests,failures'], rows)}"


def assets(size):
    draw = random.Random(0).randint
    rows = (
        f"A{n},{draw(400, 8000)},{draw(1, 6)},{draw(8, 48)},{draw(97, 99)}%" for n in range(size)
    )
    file = _write(f"assets{size}.csv", ["tag,MTBF (days),service time (h),MTTR (h),require"], rows)
    return f"standby-opt --each {file} --detection never"
