"""The recursive bound: never above Buehler's, and not far under it."""

import math
import random
from decimal import Decimal
from itertools import product

import mpmath
import numpy as np
import pytest
from scipy import stats

from relicli.core.system.bound import lower_bound
from relicli.core.system.common_cause import common_cause_bound
from relicli.core.system.components import Exposure, Known
from relicli.core.system.evidence import Evidence, Method
from relicli.core.system.recursive.fold import fold, lifted
from relicli.core.system.recursive.laws import binomial_at_most, poisson_at_most
from relicli.core.system.recursive.parts import Mapped, OneType, TableRange
from relicli.core.system.recursive.reduction import reduced
from relicli.core.system.recursive.sums import Scores, Term, summed
from relicli.core.system.recursive.voting import of_like_parts, of_unlike_parts
from relicli.core.system.structure import Block, Record
from tests.core.designs import ORDINARY, drawn_records, nest, site, small_design, written
from tests.core.systems import parallel, series
from tests.oracles.buehler import by_enumeration, by_simulation, fails

# The share of the unreliability by which the manual lets one more failure raise the bound.
ROUNDING = 0.01


def unreliability(system, records, risk="0.1", common_cause="0"):
    evidence = Evidence(system, records, Method.RECURSIVE, Decimal(common_cause))
    return float(1 - lower_bound(evidence, Decimal(risk)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 130))
def test_it_is_never_above_a_brute_force_buehler_bound(seed):
    draw = random.Random(seed)
    system, records = small_design(draw, draw.choice([2, 2, 3, 3, 4]))
    risk = draw.choice(["0.1", "0.1", "0.01", "0.4", "1e-12"])
    floor = by_enumeration(system, records, float(risk), most_failures=30)
    assert unreliability(system, records, risk) >= floor * (1 - 1e-9) > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "shape",
    [
        ("+", "19/20", "28/30"),
        ("|", "19/20", "28/30"),
        pytest.param(("|", "9/10", "2001"), marks=pytest.mark.slow),
        ("|", "9/10", "12", "14/15", "20"),
        ("+", "60", ("|", "19/20", "18/20")),
        ("+", "99/100", (2, ["28/30", 3])),
        ("|", [("+", "29/30", "38/40"), 2]),
        ("+", "150/300", "210/400"),
    ],
    ids=str,
)
def test_on_plain_designs_it_is_within_a_few_per_cent_of_brute_force(shape):
    system, records = written(shape)
    floor = by_enumeration(system, records, 0.1)
    assert floor <= unreliability(system, records) <= 1.025 * floor


@pytest.mark.slow
@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_systems_are_near_their_floor(name):
    system, records = written(ORDINARY[name])
    floor, _ = by_simulation(system, records, 0.1)
    # The simulation's standard error is about 1%, and it finds the worst point only roughly.
    assert 0.97 * floor <= unreliability(system, records) <= 1.2 * floor


@pytest.mark.slow
@pytest.mark.parametrize("types", [12, 25])
def test_a_simulation_at_the_least_favourable_point_of_a_large_design_agrees(types):
    draw = random.Random(types)
    system = site(draw, types)
    records = drawn_records(draw, system)
    floor, _ = by_simulation(system, records, 0.1, runs=8000)
    assert 0.96 * floor <= unreliability(system, records) <= 1.25 * floor


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_more_failures_or_confidence_never_raise_it_and_order_does_not_matter(seed):
    draw = random.Random(seed)
    names = [f"type {n}" for n in range(5)]
    system = nest(draw, names + names[: seed % 2], ("series", "parallel", "voting"))
    records = drawn_records(draw, system, spread=300)
    before = unreliability(system, records)
    assert unreliability(system, records, "0.09") >= before
    name = max(records, key=lambda name: records[name].tests)  # whose failure counts least
    worse = {**records, name: Record(records[name].tests, records[name].failures + 1)}
    assert unreliability(system, worse) >= before * (1 - ROUNDING)
    renamed = dict(zip(names, draw.sample(names, 5), strict=True))

    def shuffled(part):
        if isinstance(part, str):
            return renamed[part]
        return Block(part.need, tuple(map(shuffled, draw.sample(part.parts, len(part.parts)))))

    moved = {renamed[name]: record for name, record in records.items()}
    assert unreliability(shuffled(system), moved) == pytest.approx(before, rel=1e-6)


def test_an_outcome_that_ties_with_the_one_seen_is_counted():
    """Four like types in series: wherever the one failure fell, the outcome ranks the same."""
    system, records = written(("+", "63/64", "64", "64", "64"))
    assert unreliability(system, records) >= stats.beta.isf(0.1, 2, 63)


def test_a_block_that_a_known_part_backs_up_cannot_hide_more_than_that_part():
    system = series(["a", parallel(["b", "known"])])
    records = {"a": Record(20, 5), "b": Record(10, 0), "known": Known(Decimal("0.95"))}
    floor = by_enumeration(system, records, 0.1)
    assert floor <= unreliability(system, records) <= 1.02 * floor


@pytest.mark.slow
def test_a_poorly_tested_voter_beside_far_better_ones_does_not_sink_the_bound():
    shape = (2, ("+", "9/10", "10"), ("|", "999/1000", "1000"), ("|", "1000", "1000"))
    system, records = written(("|", shape, "19/20"))
    assert unreliability(system, records) < 1e-5


def test_copies_of_a_running_time_count_their_failures_once():
    """Two units of a type run for 100 missions are one of a type run for 50."""
    records = {"a": Exposure(Decimal(100), 1), "b": Exposure(Decimal(50), 2)}
    hazard = stats.gamma.isf(0.1, 4) / 50
    assert unreliability(series("aab"), records) == pytest.approx(-math.expm1(-hazard), rel=1e-9)


def test_a_sum_allows_for_every_term_stopping_just_short_of_a_fine_row():
    """Each term is unseen below a level of 0.149, so together they can hide almost 1.49."""

    def unseen(levels, scores):
        return np.outer(levels < 0.149, np.ones(scores.size))

    terms = [Term(unseen, 5.0)] * 10
    table = summed(terms, 5.0, 0.01, Scores(1.0, 1, 7), 0.1, last_only=True)
    assert table(np.array([1.48, 1.7]), np.zeros(1))[:, 0] == pytest.approx([1, 0], abs=1e-9)

    def steep(levels, scores):
        return np.outer(np.maximum(1 - np.floor(levels * 20 + 1e-9) / 20, 0), np.ones(scores.size))

    table = summed([Term(steep, 1.0)] * 2, 2.0, 1.0, Scores(1.0, 1, 7), 0.1, last_only=True)
    assert table(np.array([0.098]), np.zeros(1))[0, 0] == 1  # 0.049 each, on the first step


def test_a_function_of_a_part_keeps_the_outcome_that_ties():
    part = Mapped(OneType(Record(20, 2)), lambda hazards: 3 * hazards)
    level, score = np.array([0.6]), np.array([part.landmarks.seen])
    found = part.table(TableRange(1.0, part.landmarks.seen, 0.1, 1.0))(level, score)[0, 0]
    assert stats.binom.cdf(2, 20, -math.expm1(-0.2)) <= found < stats.binom.cdf(2, 20, 0.18)


def test_shared_types_give_up_a_part_of_the_risk():
    """Dealt evenly, 40 clean tests of a are 20 in each place, as if of two types."""
    shared = {"a": Record(40, 0), "b": Record(10, 1), "c": Record(10, 1)}
    apart = shared | {"a": Record(20, 0), "d": Record(20, 0)}
    assert unreliability(series([parallel("ab"), parallel("ac")]), shared) == pytest.approx(
        unreliability(series([parallel("ab"), parallel("dc")]), apart, "0.098"), rel=1e-6
    )


def test_the_two_terms_of_a_common_cause_share_the_risk():
    system, records, asked = parallel("ab"), {"a": Record(10, 1), "b": Record(900, 1)}, {}

    def bound(evidence, risk):
        asked[evidence.system.need] = min(risk, asked.get(evidence.system.need, 1))
        return Decimal("0.9")

    evidence = Evidence(system, records, Method.RECURSIVE, Decimal("0.01"))
    common_cause_bound(evidence, Decimal("0.1"), bound)
    assert asked[1] + asked[2] == Decimal("0.1")


@pytest.mark.slow
def test_there_is_no_limit_on_the_counts():
    tests = 10**30
    records = {"a": Record(tests, 10**8), "b": Record(2 * tests, 10**8), "c": Record(tests, 0)}
    assert 1.5e-22 < unreliability(series("abc"), records) < 1.57e-22


@pytest.mark.slow
@pytest.mark.parametrize("risk", ["1e-30", "0.999999"])
@pytest.mark.parametrize("structure", [series, parallel])
def test_the_extreme_risks(structure, risk):
    records = {"a": Record(200, 1), "b": Record(300, 2)}
    floor = by_enumeration(structure("ab"), records, float(risk))
    assert floor <= unreliability(structure("ab"), records, risk) < 0.5


def test_a_type_that_never_passed_fails_a_series_but_not_a_parallel_block():
    records = {"a": Record(5, 5), "b": Record(50, 1)}
    assert unreliability(series("ab"), records) == 1
    floor = by_enumeration(parallel("ab"), records, 0.1)
    assert floor <= unreliability(parallel("ab"), records) <= 1.02 * floor


@pytest.mark.slow
def test_scores_too_small_for_a_float_do_not_overclaim():
    system = series([parallel("a" * 400), parallel("b" * 400), "c"])
    records = {"a": Record(1000, 1), "b": Record(1000, 1), "c": Record(100, 1)}
    assert unreliability(system, records) >= stats.beta.isf(0.1, 2, 99)


@pytest.mark.parametrize(("tests", "failures"), [(40, 3), (40, 14), (1000, 100)])
def test_a_shared_type_is_charged_with_enough_failures(tests, failures):
    """In all but 2% of random deals, neither of two places gets more than its charge."""
    system = series([parallel("ab"), parallel("ac")])
    records = {"a": Record(tests, failures), "b": Record(7, 0), "c": Record(7, 0)}
    with np.errstate(all="ignore"):
        whole, share = reduced(system, records)
    dealt = [p.tested for pair in whole.parts for p in pair.parts if p.tested.tests != 7]
    assert sum(place.tests for place in dealt) <= tests
    unlucky = sum(stats.hypergeom.sf(p.failures, tests, failures, p.tests) for p in dealt)
    assert unlucky <= 1 - share == Decimal("0.02")
    assert all(place.failures <= failures / 2 + 1.5 * math.sqrt(failures) for place in dealt)


def test_a_shared_type_may_have_any_number_of_tests():
    records = {"a": Record(10**30, 10**6), "b": Record(7, 0), "c": Record(7, 0)}
    with np.errstate(all="ignore"):
        whole, _ = reduced(series([parallel("ab"), parallel("ac")]), records)
    # Each place is charged with the normal law's 99% point: half, and 2.326 times 500.
    assert whole.failures == pytest.approx(2 * 501_163, abs=2)


@pytest.mark.parametrize("tests", [30, 5000, 10**7])
def test_the_binomial_table_is_never_low_and_at_most_one_failure_high(tests):
    counts = np.unique(np.geomspace(1, tests + 1, 60).astype(int)) - 1.0
    hazards = np.append(np.geomspace(0.01 / tests, 8, 400), -np.log1p(-counts[1:-1] / tests))
    found, chances = binomial_at_most(tests, hazards, counts), -np.expm1(-hazards)[:, None]
    assert (found >= stats.binom.cdf(counts, tests, chances) * (1 - 1e-9)).all()
    assert (found <= stats.binom.cdf(counts + 1, tests, chances) * (1 + 1e-6) + 1e-100).all()


@pytest.mark.parametrize("count", [0, 7, 1000, 1001, 50_000])
def test_the_poisson_table_and_the_binomial_one_of_very_many_tests(count):
    means = (count + 1) * np.array([0.9, 1.0, 1.01, 1.1])
    true = np.array([float(mpmath.gammainc(count + 1, mean, regularized=True)) for mean in means])
    for at_most in (poisson_at_most, binomial_at_most):
        found = at_most(1e30, means / 1e30, np.array([float(count)]))[:, 0]
        assert (found >= true * (1 - 1e-9)).all()
        assert (found <= stats.poisson.cdf(count + 1, means) * (1 + 1e-6) + 1e-100).all()


@pytest.mark.parametrize("chance", [0.1, 1e-20], ids=["single", "double"])
def test_a_fold_is_over_the_true_chance_between_its_knots_too(chance):
    """Two Poisson counts, on knots so far apart that straight lines through them would be under."""
    between, cells, knots = 10, np.arange(12), 9
    fine = np.arange((knots - 1) * between + 1) / between

    def table(rate):
        return stats.poisson.cdf(cells, rate * fine[:, None])

    first, second = table(1.5), table(0.8)
    rest = lifted(cells, second, between).in_full(cells.size)
    folded = fold(lifted(cells, first, between), rest, knots, chance, last_only=False)
    for total, cell in product(range(fine.size), cells):
        worst = stats.poisson.cdf(cell, 0.8 * fine[total])  # all on the one that fails less
        assert worst <= np.interp(fine[total], np.arange(knots), folded[:, cell]) + 1e-15


def test_a_fold_allows_for_both_parts_lying_between_knots():
    """Each is at 0 until its level is 1, so half a step each keeps a quarter of the chance."""
    step = lifted(np.arange(1), np.array([[1.0], [0.0], [0.0]]), 1)
    assert fold(step, step.chances, 3, 0.1, last_only=True)[1, 0] >= 0.25


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_k_of_n_block_is_worse_than_its_function_says(seed):
    draw = np.random.default_rng(seed)
    copies, known = draw.integers(1, 3, draw.integers(2, 5)), [0.02, 0.3][: seed % 3]
    size = copies.sum() + len(known)
    need, names = int(draw.integers(2, max(size, 3))), [str(n) for n in range(size)]
    clean = 10 ** draw.uniform(-3.5, -1, copies.size)
    own = clean * 10 ** draw.uniform(-2, 1.5, (2000, copies.size))

    def with_known(hazards):
        return np.hstack([hazards, np.tile(known, (len(hazards), 1))])

    def true(hazards):
        chances = dict(zip(names, -np.expm1(-hazards.T), strict=True))
        return fails(Block(need, tuple(names)), chances)

    with np.errstate(all="ignore"):
        terms, function = of_unlike_parts(need, clean, copies, known)
        total = sum(term(hazards) for term, hazards in zip(terms, own.T, strict=True))
        hazards = with_known(np.repeat(own, copies, axis=1))
        assert (-np.expm1(-function(total)) >= true(hazards) * (1 - 1e-9)).all()
        like = of_like_parts(need, copies.sum(), known)(own[:, 0])
    hazards = with_known(np.repeat(own[:, :1], copies.sum(), axis=1))
    assert -np.expm1(-like) == pytest.approx(true(hazards), rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "records"),
    [
        (series(["a", Block(2, tuple("bbb"))]), {"a": Record(300, 0), "b": Record(20, 0)}),
        (Block(2, tuple("abc")), {"a": Record(10, 0), "b": Record(40, 0), "c": Record(60, 0)}),
        (series([parallel("ab"), parallel("ac")]), dict.fromkeys("abc", Record(20, 0))),
        (
            series(["a", parallel("bk"), "c", "known"]),
            {
                "a": Record(50, 0),
                "b": Record(4, 0),
                "c": Exposure(Decimal("70.5"), 0),
                "k": Known(Decimal("0.9")),
                "known": Known(Decimal("0.99")),
            },
        ),
    ],
)
def test_with_no_failure_it_is_never_above_the_optimum(system, records):
    floor = by_enumeration(system, records, 0.1, most_failures=1)
    shares_a_type = system.uses["a"] > 1
    assert floor <= unreliability(system, records) * (1 + 1e-9) <= floor * (1.15 + shares_a_type)


def with_common_cause(system, chances, share):
    hazards = {name: -np.log1p(-q) for name, q in chances.items()}
    own = fails(system, {name: -np.expm1(-(1 - share) * h) for name, h in hazards.items()})
    shared = share * sum(hazards[name] for name in system.parts) / len(system.parts)
    return np.maximum(fails(system, chances), 1 - np.exp(-shared) * (1 - own))


@pytest.mark.parametrize("share", ["0.0001", "0.01", "0.2", "1"])
@pytest.mark.parametrize("tests", [(10, 100), (3, 1000), (5, 8, 30)])
def test_the_all_pass_bound_with_a_common_cause_is_the_optimum(tests, share):
    names, steps = "abc"[: len(tests)], np.linspace(0, 1, 20_001 if len(tests) == 2 else 501)
    spent = [axis.ravel() for axis in np.meshgrid(*[steps] * (len(tests) - 1))]
    spent = np.array([*spent, 1 - sum(spent)])
    spent = spent[:, spent[-1] >= 0]  # each type's share of ln β
    chances = {name: 1 - 0.1 ** (a / n) for name, a, n in zip(names, spent, tests, strict=True)}
    worst = with_common_cause(parallel(names), chances, float(share)).max()
    records = {name: Record(n, 0) for name, n in zip(names, tests, strict=True)}
    found = unreliability(parallel(names), records, common_cause=share)
    assert worst * (1 - 1e-9) <= found <= worst * 1.0002


@pytest.mark.slow
@pytest.mark.parametrize("need", [1, 2])
def test_a_small_common_cause_makes_a_small_difference(need):
    system = Block(need, tuple("abcd"))
    records = {"a": Record(10, 1), "b": Record(100, 1), "c": Record(30, 0), "d": Record(12, 2)}
    without, tiny, small = (
        unreliability(system, records, common_cause=share) for share in ("0", "1e-9", "0.01")
    )
    assert without <= tiny <= 1.01 * without < small
