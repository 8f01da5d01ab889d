"""Structures, the worst case W, and the properties of every bound."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import minimize

from relicli.core.system.all_pass import all_pass_bound
from relicli.core.system.evidence import Method
from relicli.core.system.structure import Block, Record, unreliability
from relicli.core.system.worst_case import KOutOfN, as_k_out_of_n, worst_case
from tests.core.systems import bound, parallel, reliability, series


def structures(names):
    def blocks(parts):
        return st.lists(parts, min_size=2, max_size=3).flatmap(
            lambda inner: st.integers(1, len(inner)).map(lambda need: Block(need, tuple(inner)))
        )

    return blocks(st.recursive(st.sampled_from(names), blocks, max_leaves=3))


@st.composite
def evidence(draw):
    system = draw(structures("abc"))
    records = [
        Record.counted(draw(st.integers(6, 40)), draw(st.integers(0, 3))) for _ in system.uses
    ]
    return system, records, draw(st.sampled_from([Method.EXACT, Method.CONSERVATIVE]))


def distinct(part, names):
    """The same structure with a type of its own in every place."""
    return (
        next(names)
        if isinstance(part, str)
        else Block(part.need, tuple(distinct(p, names) for p in part.parts))
    )


@given(structures("abcd"), st.lists(st.floats(0, 1), min_size=4, max_size=4))
def test_unreliability_agrees_with_enumeration_of_every_state(system, chances):
    named = dict(zip("abcd", chances, strict=True))
    expected = 1 - reliability(system, {name: 1 - q for name, q in named.items()})
    assert unreliability(system, named) == pytest.approx(expected, abs=1e-12)


def test_a_large_group_of_unlike_parts_agrees_with_the_binomial_law():
    names = [str(n) for n in range(300)]
    found = unreliability(Block(280, tuple(names)), dict.fromkeys(names, 0.03))
    assert found == pytest.approx(stats.binom.sf(20, 300, 0.03), rel=1e-10)


@given(structures("a"), st.floats(0.01, 0.999))
def test_no_way_of_sharing_out_a_product_is_worse_than_w(shape, total):
    system = distinct(shape, iter("abcdefghi"))
    shares = np.random.default_rng(0).dirichlet([0.3] * len(system.uses), 3000)
    lowest = reliability(system, dict(zip(system.uses, (total**shares).T, strict=True))).min()
    assert float(worst_case(as_k_out_of_n(system), Decimal(total))) <= lowest + 1e-12


@pytest.mark.parametrize(("need", "size"), [(2, 3), (3, 5), (2, 9), (40, 200)])
@pytest.mark.parametrize("total", [1e-80, 0.001, 0.3, 0.95])
def test_w_of_k_of_n_is_the_least_over_even_spreads(need, size, total):
    fatal = size - need + 1
    least = min(stats.binom.sf(j - fatal, j, total ** (1 / j)) for j in range(fatal, size + 1))
    assert float(worst_case(KOutOfN(need, size), Decimal(total))) == pytest.approx(least, rel=1e-9)


@pytest.mark.parametrize(
    ("system", "tests"),
    [
        (parallel("abc"), (3, 10, 40)),
        (series([parallel("ab"), parallel("cde")]), (30, 50, 4, 5, 6)),
        (parallel([series(["a", parallel("bc")]), series("de")]), (40, 3, 4, 8, 12)),
    ],
)
def test_the_all_pass_bound_is_the_constrained_minimum(system, tests):
    names, random = sorted(system.uses), np.random.default_rng(0)

    def works(weights):  # shares of ln β, which keep ∏ Rᵢ^nᵢ = β
        shares = weights**2 / (weights**2).sum()
        return reliability(system, dict(zip(names, 0.1 ** (shares / tests), strict=True)))

    least = min(
        minimize(lambda w: 1e3 * works(w), random.random(len(tests))).fun / 1e3 for _ in range(12)
    )
    found = all_pass_bound(system, dict(zip(names, tests, strict=True)), Decimal("0.1"))
    assert 1 - float(found) == pytest.approx(1 - least, rel=1e-5)


@pytest.mark.slow
@settings(max_examples=max(15, settings().max_examples // 10))
@given(evidence(), st.integers(0, 2))
def test_one_more_failure_or_more_confidence_never_raises_a_bound(case, which):
    system, records, method = case
    assume(which < len(records))
    before = bound(system, records, method)
    worse = [Record.counted(r.tests, r.failures + (i == which)) for i, r in enumerate(records)]
    assert bound(system, worse, method) <= before + 1e-14
    assert bound(system, records, method, risk="0.09") <= before + 1e-14


@pytest.mark.slow
@settings(max_examples=max(15, settings().max_examples // 10))
@given(evidence(), st.randoms())
def test_neither_the_order_nor_the_names_of_components_matter(case, random):
    system, records, method = case
    names = sorted(system.uses)
    renamed = dict(zip(names, random.sample(names, len(names)), strict=True))

    def shuffled(part):
        if isinstance(part, str):
            return renamed[part]
        return Block(part.need, tuple(map(shuffled, random.sample(part.parts, len(part.parts)))))

    moved = [record for _, record in sorted(zip(renamed.values(), records, strict=True))]
    assert bound(shuffled(system), moved, method) == pytest.approx(
        bound(system, records, method), abs=1e-12
    )


@pytest.mark.parametrize("need", [2, 12, 13, 40])
@pytest.mark.parametrize("product", ["0.999", "0.5", "1e-3", "1e-12"])
def test_the_worst_spread_is_found_among_few_and_among_many(need, product):
    fatal = 3
    spreads = np.arange(fatal, need + fatal)
    failing = -np.expm1(np.log(float(product)) / spreads)
    found = worst_case(KOutOfN(need, need + fatal - 1), Decimal(product))
    assert float(1 - found) == pytest.approx(stats.binom.sf(fatal - 1, spreads, failing).max())
    working = stats.binom.cdf(fatal - 1, spreads, failing).min()
    assert float(found) == pytest.approx(working, rel=1e-9, abs=0)
