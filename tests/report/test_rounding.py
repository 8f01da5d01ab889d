from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relicli.report import rounding
from relicli.report.result import Judged
from relicli.report.rounding import Clock

CHANCES = st.floats(0, 1) | st.floats(0, 1e-5).map(lambda small: 1 - small)


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.9999996, "0.9999996"), (0.9210559, "0.921055"), (0.99999912349, "0.999999123"), (1, "1")],
)
def test_a_reliability_keeps_three_digits_after_its_nines(value, text):
    assert rounding.reliability(value) == text


@given(CHANCES)
def test_rounding_never_flatters(chance):
    typed = Decimal(repr(chance))
    assert typed - Decimal("1e-6") < Decimal(rounding.reliability(chance)) <= typed
    assert Decimal(rounding.percent_down(chance)[:-1]) <= 100 * typed
    assert typed <= Decimal(rounding.risk(chance)) <= typed * Decimal("1.00001")
    assert Decimal(rounding.percent_up(chance)[:-1]) >= 100 * typed


def test_times_to_test_round_up_and_times_shown_round_down(run):
    assert "2302.59 h" in run("n0 --mtbf 1000h").prose  # of 2302.585
    assert "3889.73 h" in run("n0 --mtbf 1000h --failures 1").prose  # of 3889.7202
    assert "205.67 h" in run("bound --time 800h --failures 2 --failure-terminated").prose


def test_no_unit_is_printed_where_none_was_given(run):
    assert (
        "total of 2302.59 with no failure to show an MTBF of 1000 at" in run("n0 --mtbf 1000").prose
    )


def test_a_judged_figure_errs_against_the_equipment():
    third, clock = Decimal(1) / 3, Clock(has_unit=False)
    floor = Judged("lower_bound", "reliability", third, None)
    ceiling = floor._replace(is_ceiling=True)
    assert (floor.text(clock), ceiling.text(clock)) == ("33.3333%", "0.3334")
    assert floor.plain(clock)["value"] < third < ceiling.plain(clock)["value"]
