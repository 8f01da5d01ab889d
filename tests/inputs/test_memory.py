"""A table that is held in Python means what the same table in a file means."""

from datetime import timedelta

import numpy as np
import pytest

import relicli
from relicli.errors import InputError
from tests.conftest import write

VALUES = [4.9, 5.0, 5.125, 5.05, 4.95]
LIVES = {"time": [100, 200, 300, 400], "failed": [True, True, True, False]}


class Frame:
    """As much of a DataFrame as the readers ask for."""

    def __init__(self, columns):
        self.columns, self._cells = list(columns), columns

    def __len__(self):
        return len(self._cells[self.columns[0]])

    def items(self):
        return ((name, np.array(cells)) for name, cells in self._cells.items())


@pytest.mark.parametrize(
    "data",
    [
        VALUES,
        tuple(VALUES),
        np.array(VALUES),
        np.array(VALUES, dtype="float32"),
        np.array(VALUES)[:, None],
        {"volts": VALUES},
        Frame({"serial": list("abcde"), "output (V)": VALUES}),
    ],
    ids=["list", "tuple", "array", "float32", "one column", "mapping", "frame"],
)
def test_measurements(data):
    twin = write("t.csv", "\n".join(map(str, ["value", *VALUES])))
    found, expected = (relicli.bound(data=each, limits="4.7..5.3") for each in (data, twin))
    assert (found.rows[0]["lower_bound"], found.warnings) == (expected.rows[0]["lower_bound"], [])


@pytest.mark.parametrize(
    "lives",
    [
        LIVES,
        Frame(LIVES),
        [dict(zip(LIVES, row, strict=True)) for row in zip(*LIVES.values(), strict=True)],
        np.rec.fromarrays(list(LIVES.values()), names=list(LIVES)),
        [list(LIVES), *zip(*LIVES.values(), strict=True)],
        LIVES | {"time": [timedelta(hours=n) for n in LIVES["time"]]},
        LIVES | {"time": np.array(LIVES["time"], "m8[h]").astype("m8[ns]")},
    ],
    ids=["mapping", "frame", "records", "structured", "rows", "timedelta", "nanoseconds"],
)
def test_lives(lives):
    twin = write("t.csv", "time,failed\n100,1\n200,1\n300,1\n400,0")
    found, expected = (relicli.bound(life_data=each, mission="10h").rows for each in (lives, twin))
    assert found == expected


@pytest.mark.parametrize(
    "log",
    [
        [True, True, False],
        ["pass", "PASS", "fail"],
        np.array([1, 1, 0]),
        {"tests": [2, 1], "failures": [0, 1]},
    ],
)
def test_logs(log):
    row = relicli.bound(log=log).rows[0]
    assert (row["tests"], row["failures"]) == (3, 1)


def test_a_list_of_paths_is_still_one_even_if_a_file_is_named_pass():
    logs = [write(name, "result\npass\npass\n") for name in ("pass", "other")]
    assert relicli.bound(log=logs).rows[0]["tests"] == 4


@pytest.mark.parametrize("gap", [None, float("nan")])
@pytest.mark.parametrize("at", [0, 2, 5])
def test_a_gap_is_never_dropped(gap, at):
    with pytest.raises(InputError, match=f"<data>, row {at + 1}, column value: the cell is empty"):
        relicli.bound(data=[*VALUES[:at], gap, *VALUES[at:]], limits="4..6")
    with pytest.raises(InputError, match=f"<log>, row {at + 1}"):
        relicli.bound(log=[*[True] * at, gap, True])


def test_columns_of_different_lengths():
    with pytest.raises(InputError, match="'time' has 4, 'failed' has 1"):
        relicli.bound(life_data=LIVES | {"failed": [True]}, mission=10)


def test_one_table_cannot_serve_two_components():
    log = [True] * 9
    assert (
        relicli.bound(components={"a": {"log": log}, "b": {"log": list(log)}}).rows[0]["tests"]
        == 18
    )
    with pytest.raises(InputError, match="already counts these tests"):
        relicli.bound(components={"a": {"log": log}, "b": {"log": log}})


def test_the_sides_of_a_link_and_a_life():
    twin = "data:" + write("t.csv", "\n".join(map(str, VALUES)))
    link = {"downstream": "fixed:value=5.2", "model": "normal"}
    found, expected = (relicli.mismatch(upstream=each, **link).rows for each in (VALUES, twin))
    assert found[0]["reliability"] == expected[0]["reliability"]
    fit = relicli.standby_opt(life=LIVES, mission=10, service_time=2, repair_time=5).rows[0]["fit"]
    assert (fit["units"], fit["failures"]) == (4, 3)
