"""Work that is shared among processes gives what one process would."""

import os
import sys

import pytest

from relicli import workers
from tests.conftest import installed, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def _on_three_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(3))
    monkeypatch.setattr(workers, "_WORTH_IT", -1)
    token = workers.ALLOWED.set(True)
    yield
    workers.ALLOWED.reset(token)


def test_results_come_in_order_from_every_process():
    numbers, processes = zip(*workers.mapped(lambda n: (n, os.getpid()), range(20)), strict=True)
    assert (numbers, len(set(processes))) == (tuple(range(20)), 3)


def test_what_a_process_does_not_deliver_is_done_again():
    parent = os.getpid()

    def work(n):
        if n > 9 and os.getpid() != parent:
            os._exit(1)
        return n

    assert list(workers.mapped(work, range(20))) == list(range(20))


def test_a_fault_in_any_piece_is_raised():
    for bad in (10, 11, 12):
        with pytest.raises(ZeroDivisionError):
            list(workers.mapped(lambda n, bad=bad: 1 / (n - bad), range(20)))


@pytest.mark.slow
def test_a_long_table_gives_the_same_from_the_installed_command(run):
    write("t.csv", "tests,failures\n" + "".join(f"{50 + n},{n % 7}\n" for n in range(600)))
    workers.ALLOWED.set(False)
    for output in ("json", "junit", "table"):
        line = f"bound --each t.csv --require 95% --format {output}"
        assert installed(line) == run(line)
