"""What was written against a release, or stored with it, keeps working.

Each file data/released_COMMIT.json was recorded from that commit, without the sentences. None is
ever recorded again: fields may be added, and a corrected result is noted in docs/upgrading.md.
"""

import json
import re

import pytest

import relicli
from relicli.commands import load
from tests.conftest import ROOT, write

RELEASES = {
    path.stem.removeprefix("released_"): json.loads(path.read_text())
    for path in sorted(ROOT.glob("tests/data/released_*.json"))
}
# The fields of the rows that docs/upgrading.md says were corrected, by call.
_TEST_OF_NORMALITY = ["law_p_value"]
CORRECTED = {
    "bound --data data/regulator_volts.csv --limits 4.9.. --require 99%": _TEST_OF_NORMALITY,
    "bound --data data/regulator_volts.csv --limits ..5.1 --model lognormal": _TEST_OF_NORMALITY,
    "mismatch mismatch_signal_chain.yaml": _TEST_OF_NORMALITY,
    "bound bound_regulator_output.yaml": [*_TEST_OF_NORMALITY, "lower_bound", "model_bound"],
    "standby-opt standby_safety_function.yaml": ["schedules"],
    "standby-opt --life exponential:rate=2e-6 --detection never --units 3 --need 2 --period 1y "
    "--schedule together --common-cause 5% --require 99.9%": ["schedules"],
    "standby-opt standby_generators.yaml": ["periods"],
    "standby-opt standby_batteries.yaml": ["fit", "pfd_bound", "shortest_period", "longest_period"],
}


def each(part):
    cases = [(commit, name) for commit, record in RELEASES.items() for name in record[part]]
    return pytest.mark.parametrize(("commit", "name"), cases)


def as_released(now, then):
    """Today's answer, without the fields that have been added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_released(now[key], then[key]) for key in then.keys() & now.keys()}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_released, now, then))
    if isinstance(now, list) and isinstance(then, int):  # no warning may be added
        return max(len(now), then)
    # An optimum is flat, so another SciPy may move it in the sixth digit.
    return pytest.approx(now, rel=1e-5, abs=0) if isinstance(now, float) else now


@pytest.mark.slow
@each("calls")
def test_the_status_and_every_field_are_as_they_were(run, commit, name):
    for file, text in RELEASES[commit]["files"].items():
        write(file, text)
    then, now = RELEASES[commit]["calls"][name], run(name.replace(" ", " --format json ", 1))
    assert now.status == then["status"]
    found = now.json if now.out else None
    for key in CORRECTED.get(name, ()):
        pairs = list(zip(found["rows"], then["json"]["rows"], strict=True))
        assert any(as_released(new[key], old[key]) != old[key] for new, old in pairs), key
        for new, old in pairs:
            new[key] = old[key]
    assert as_released(found, then["json"]) == then["json"]


@each("options")
def test_no_option_is_gone(run, commit, name):
    offered = set(re.findall(r"-[\w-]+", run(name, "--help").out))
    assert set(RELEASES[commit]["options"][name]) <= offered


@each("keys")
def test_no_key_is_gone(commit, name):
    assert set(RELEASES[commit]["keys"][name]) <= {field.name for field in load(name).fields}


@each("names")
def test_no_python_name_is_gone(commit, name):
    assert name in relicli.__all__
