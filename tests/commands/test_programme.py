"""The cheapest test programme, and the tests to go. Reference values were computed apart."""

import json
import math
import random
import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relicli
from tests.conftest import SAMPLES, write
from tests.oracles.programmes import least_cost, minimal_cuts, worst_unreliability

LINK = {"series": ["psu", {"parallel": ["radio", "satellite"]}]}
SUPPLY = {"parallel": ["mains", {"series": ["generator", "pump", "switch"]}]}


def priced(**costs):
    return {name: {"test_cost": cost} for name, cost in costs.items()}


SUPPLY_COSTS = priced(mains=2, generator=300, pump=50, switch=20)


def planned(components, structure="series", reliability=0.99, **more):
    return relicli.n0(components=components, structure=structure, reliability=reliability, **more)


def counts(row):
    return [part["tests"] for part in row["components"]]


@pytest.mark.parametrize(
    ("components", "structure", "target", "tests", "cost", "if_equal"),
    [
        (priced(a=1, b=10), "parallel", 0.999, [114, 11], 224, 396),
        (priced(b=10) | {"a": {"max_tests": 80}}, "parallel", 0.999, [16, 80], 240, 396),
        (priced(psu=10, radio=40, satellite=900), LINK, 0.99, [230, 51, 2], 6140, 218500),
        (SUPPLY_COSTS, SUPPLY, 0.999, [512, 2, 2, 2], 1764, 13392),
    ],
)
def test_reference_programmes(components, structure, target, tests, cost, if_equal):
    result = planned(components, structure, target)
    (row,) = result.rows
    assert (counts(row), row["cost"], row["cost_if_equal"]) == (tests, cost, if_equal)
    assert sum(part["cost"] for part in row["components"]) == row["cost_floor"] == cost
    assert row["proved_cheapest"]
    assert "no plan costs less" in result.answer
    assert "The fewer tests a component gets" in " ".join(result.notes)


@pytest.mark.parametrize(("target", "more"), [(0.99, [170, 0, 0]), (0.999, [2242, 16, 16])])
def test_the_tests_to_go_are_the_cheapest_programme(target, more):
    passed = {"psu": 60, "radio": 20, "satellite": 20}
    judged = relicli.bound(components=passed, structure=LINK, require=target).rows[0]
    plan = planned(passed, LINK, target).rows[0]
    for row in (judged, plan):
        assert [part["more_tests"] for part in row["components"]] == more
    assert judged["more_tests"] == plan["cost"] == sum(more)


def test_the_tests_to_go_follow_the_costs_and_the_limits():
    def judged(**most):
        parts = {"a": {"tests": 1, **most}, "b": {"tests": 1, "test_cost": 10, "max_tests": 20}}
        return relicli.bound(components=parts, structure="parallel", require=0.999)

    assert [part["more_tests"] for part in judged().rows[0]["components"]] == [113, 10]
    assert [part["more_tests"] for part in judged(max_tests=80).rows[0]["components"]] == [79, 15]
    stuck = judged(max_tests=30)
    assert (stuck.verdict, stuck.rows[0]["more_tests"]) == ("continue", None)
    assert "a and b" in stuck.answer


@pytest.mark.parametrize("life", [{"shape": 2}, {"sigma": 0.5}], ids=str)
@pytest.mark.parametrize("plan", ["fixed", "first-failure"])
def test_the_units_to_go_in_a_life_test_are_those_of_its_plan(life, plan):
    test = {"mission": "1000h", "test_time": "2000h", **life}
    needed = relicli.n0(reliability=0.99, **test).rows[0]["tests"]
    row = relicli.bound(tests=3, require=0.99, plan=plan, **test).rows[0]
    assert (row["verdict"], row["more_tests"]) == ("continue", needed - 3)


def test_hours_life_tests_and_known_figures_in_series_each_show_what_the_known_leave():
    parts = {
        "board": {"hour_cost": 0.5, "acceleration": 8, "time": "100.25h"},
        "motor": {"test_cost": 700, "shape": 2, "test_time": "1500h", "acceleration": 2},
        "cable": "reliability=0.98",
    }
    row = planned(parts, reliability=0.9, mission="1000h").rows[0]
    missions = math.log(0.1) / math.log(0.9 / 0.98)
    hours, units = math.ceil(missions * 1000 / 8 - 100.25), math.ceil(missions / 3**2)
    board, motor, cable = row["components"]
    assert (board["more_time"], board["time"], board["tests"]) == (hours, hours + 100.25, None)
    assert (motor["tests"], motor["test_time"]) == (units, 1500)
    assert (cable["reliability"], cable["cost"]) == (0.98, 0)
    assert (row["cost"], row["proved_cheapest"]) == (hours / 2 + 700 * units, True)


def test_a_short_mission_is_not_planned_in_whole_hours():
    row = planned({"relay": {"hour_cost": 1}}, mission="1s").rows[0]
    assert 229.1 <= 3600 * row["components"][0]["time"] <= 230.1


def test_a_running_time_of_under_an_hour_may_be_enough_already():
    row = planned({"relay": {"time": "45min"}}, reliability=0.5, confidence=0.4, mission="1h").rows
    assert row[0]["cost"] == 0


def test_a_tie_with_the_target_is_met():
    assert counts(planned(priced(a=1, b=5), reliability=0.5, risk=0.25).rows[0]) == [2, 2]


def test_a_common_cause_among_like_costs_needs_no_more_than_equal_channels():
    row = planned(priced(a=1, b=1), "parallel", 0.999, common_cause="5%").rows[0]
    assert counts(row) == [74, 74]  # as in parallel-plan


def test_nothing_is_left_to_do_where_the_tests_passed_are_enough():
    result = planned({"a": 300, "b": 230})
    assert result.rows[0]["cost"] == 0
    assert "passed already show 99%" in result.answer


def test_each_target_and_confidence_has_a_programme():
    rows = planned(priced(a=1, b=2), reliability=[0.9, 0.99], confidence=[0.9, 0.95]).rows
    assert [row["cost"] for row in rows] == [3 * 22, 3 * 29, 3 * 230, 3 * 299]


def nest(rng, names, is_parallel, voting=0.0):
    if len(names) == 1:
        return names[0]
    ends = sorted(rng.sample(range(1, len(names)), rng.randint(1, min(2, len(names) - 1))))
    parts = [
        nest(rng, names[start:end], not is_parallel, voting)
        for start, end in zip([0, *ends], [*ends, None], strict=True)
    ]
    if len(parts) == 3 and rng.random() < voting:
        return {"need": 2, "of": parts}
    return {"parallel" if is_parallel else "series": parts}


@pytest.mark.parametrize("seed", range(25))
def test_a_small_nest_agrees_with_a_search_of_every_plan(seed):
    rng = random.Random(seed)
    names = list("abcd"[: rng.randint(2, 4)])
    structure, target = nest(rng, names, rng.random() < 0.7), rng.choice([0.8, 0.9, 0.95, 0.98])
    costs = {name: rng.choice([1, 2, 3, 7, 20]) for name in names}
    most = {2: 120, 3: 30, 4: 12}[len(names)]
    ranges = {
        name: range(rng.choice([1, 1, 3]), rng.choice([most, most // 2]) + 1) for name in names
    }
    cuts, worst = minimal_cuts(structure), cache(worst_unreliability)

    def is_enough(plan):
        return all(worst(tuple(plan[name] for name in cut), 0.1) <= 1 - target for cut in cuts)

    parts = {
        name: {"test_cost": costs[name], "min_tests": tests[0], "max_tests": tests[-1]}
        for name, tests in ranges.items()
    }
    if (least := least_cost(ranges, costs, is_enough)) == math.inf:
        with pytest.raises(relicli.InputError, match="max_tests"):
            planned(parts, structure, target)
    else:
        row = planned(parts, structure, target).rows[0]
        assert (row["cost"], row["proved_cheapest"]) == (least, True)
        assert is_enough(dict(zip(names, counts(row), strict=True)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("structure", "known", "how"),
    [
        ({"need": 2, "of": ["a", "a", "b"]}, {}, {}),
        ({"series": ["a", {"parallel": ["b", "k"]}]}, {"k": "reliability=0.7"}, {}),
        ("parallel", {}, {"common_cause": "30%"}),
    ],
    ids=["voting", "known", "common cause"],
)
def test_elsewhere_the_floor_and_the_cost_enclose_the_least_that_bound_accepts(
    structure, known, how
):
    def is_enough(plan):
        judged = relicli.bound(components=plan | known, structure=structure, **how)
        return judged.rows[0]["lower_bound"] >= 0.8

    least = least_cost({"b": range(1, 5), "a": range(1, 13)}, {"a": 1, "b": 4}, is_enough)
    row = planned(priced(a=1, b=4) | known, structure, 0.8, **how).rows[0]
    assert row["cost_floor"] <= least <= row["cost"] <= 1.1 * least


@pytest.mark.slow
def test_a_plan_that_the_bound_makes_dearer_than_its_floor_is_only_called_enough():
    result = planned(priced(a=1, b=10, c=100, d=5), {"need": 3, "of": list("abcd")}, 0.99)
    row = result.rows[0]
    assert row["cost_floor"] < row["cost"] < row["cost_if_equal"]
    assert not row["proved_cheapest"]
    assert "enough, but may not be the cheapest" in result.answer


def test_prices_and_numbers_of_very_different_sizes_leave_the_floor_true():
    parts = priced(a=100_000) | {"b": {"test_cost": 0.01, "max_tests": 500}}
    row = planned(parts, "parallel", "0.999999999999").rows[0]
    tests = counts(row)
    assert tests[1] == 500
    # The worst system spends a share s of ln(1/β) on b, and the rest on a.
    shares = (step / 10_000 for step in range(1, 10_000))
    needed = max(-math.log(0.1) * (1 - s) * (1 - 0.1 ** (s / 500)) for s in shares) / 1e-12
    assert tests[0] == pytest.approx(needed, rel=5e-3)
    assert row["cost_floor"] == pytest.approx(100_000 * needed, rel=1e-6)


KINDS = (
    {},
    {"tests": 12, "test_cost": 3},
    {"test_cost": 250, "min_tests": 2},
    {"hour_cost": 0.3, "acceleration": 4.7},
    {"test_cost": 40, "shape": 2.5, "test_time": "170h"},
    {"test_cost": 15, "sigma": 0.9, "test_time": "300h"},
)


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 3)
@given(st.integers(0, 10**6), st.sampled_from([0.7, 0.95, 0.999, 0.999999]))
def test_bound_accepts_every_plan(seed, target):
    rng = random.Random(seed)
    parts = {"first": KINDS[3]} | {f"c{n}": rng.choice(KINDS) for n in range(rng.randint(1, 4))}
    names = [*parts, *rng.choices(list(parts), k=rng.choice([0, 0, 0, 1]))]
    rng.shuffle(names)
    inputs = {"structure": nest(rng, names, rng.random() < 0.5, 0.5), "mission": "100h"}
    if rng.random() < 0.3:
        parts["spare"] = {"reliability": 0.9}
        inputs["structure"] = {"parallel": [inputs["structure"], "spare"]}
    elif rng.random() < 0.15:
        inputs |= {"structure": "parallel", "common_cause": "4%"}
    inputs["confidence"] = rng.choice([0.6, 0.9, 0.99])
    row = relicli.n0(components=parts, reliability=target, **inputs).rows[0]
    passed = {
        part["name"]: parts[part["name"]] | {k: part[k] for k in ("tests", "time") if part.get(k)}
        for part in row["components"]
    }
    judged = relicli.bound(components=passed, require=target, **inputs)
    assert judged.verdict == "accept"
    assert judged.rows[0]["lower_bound"] == pytest.approx(row["lower_bound"], rel=1e-12)
    assert row["cost_floor"] <= row["cost"] <= row["cost_if_equal"]


def test_a_long_chain_of_pairs_gives_each_pair_its_own_cheapest_plan():
    pairs = [(f"a{n}", f"b{n}") for n in range(50)]
    parts = {name: {"test_cost": 10 if "b" in name else 1} for pair in pairs for name in pair}
    row = planned(parts, {"series": [{"parallel": list(pair)} for pair in pairs]}, 0.999).rows[0]
    assert (row["cost"], row["proved_cheapest"]) == (50 * 224, True)


def test_the_sample_of_results_follows_the_sample_plan():
    plan = relicli.n0(SAMPLES / "n0_beacon_programme.yaml").rows[0]["components"]
    judged = relicli.bound(SAMPLES / "bound_beacon_programme.yaml")
    for wanted, done in zip(plan, judged.rows[0]["components"], strict=True):
        assert (wanted["tests"], wanted.get("time")) == (done["tests"], done.get("time"))
    assert judged.verdict == "accept"


def ask(run, components, **inputs):
    text = json.dumps({"reliability": "99%", "components": components, **inputs}, indent=1)
    return run("n0", write("plan.yaml", text))


@pytest.mark.parametrize(
    ("key", "given", "needed", "inputs"),
    [("max_tests", 100, "230", {}), ("max_time", "50h", "2292 h", {"mission": "10h"})],
)
def test_a_limit_that_binds_is_named_with_a_value_that_works(run, key, given, needed, inputs):
    spares = {"radio": {"max_tests": 3}, "satellite": {}}
    refused = ask(run, {"psu": {key: given}, **spares}, structure=LINK, **inputs)
    refused.assert_refused(f"psu.{key}")
    assert re.search(r"raise it to (.+?), or", " ".join(refused.err.split()))[1] == needed
    assert "radio" not in refused.err
    assert ask(run, {"psu": {key: needed}, **spares}, structure=LINK, **inputs).status == 0


@pytest.mark.parametrize(
    ("components", "inputs", "words"),
    [
        ({"a": {"test_cost": 0}}, {}, ["a.test_cost"]),
        ({"a": {"test_cost": "dear"}}, {}, ["a.test_cost"]),
        ({"a": {"cost": 3}}, {}, ["a.cost", "test_cost"]),
        ({"a": {"min_tests": 9, "max_tests": 5}}, {}, ["a.max_tests"]),
        ({"a": {"hour_cost": 2}}, {}, ["'a'", "mission"]),
        ({"a": {"hour_cost": 2, "test_cost": 3}}, {"mission": "1h"}, ["a.test_cost"]),
        ({"a": "19/20"}, {}, ["components.a", "no failures"]),
        ({"a": {"tests": 20, "failures": 1}}, {}, ["a.failures", "no failures"]),
        ({"a": "reliability=0.999"}, {}, ["nothing to test"]),
        ({"a": {}, "k": "reliability=0.98"}, {}, ["figures for k", "98%"]),
        ({"a": {}, "b": {}}, {"common_cause": "5%"}, ["common_cause"]),
        ({"a": {}}, {"failures": 1}, ["failures", "does not go with"]),
    ],
)
def test_refusals(run, components, inputs, words):
    refused = ask(run, components, **inputs)
    refused.err = " ".join(refused.err.split())
    refused.assert_refused(*words)
