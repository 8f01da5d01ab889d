"""Reference values were computed apart from the product, in 60-digit arithmetic."""

import pytest

import relicli
from tests.conftest import reference


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--channels 1..7 --get tests", "2302 36 8 3 2 2 1"),
        ("--channels 1..7 --identical --get total_tests", "2302 72 22 12 8 7 5"),
        ("--channels 1..7 --identical --get tests", "2302 36 8 3 2 2 1"),
        ("--channels 1..7 --common-cause 5% --get tests", "2302 74 39 29 24 20 17"),
        ("--channels 3,4 --need 2 --get tests", "42 9"),
        ("--channel-cost 500 --test-cost 40 --get cheapest", "false false true false false false"),
        ("--channel-cost 500 --test-cost 40 --channels 3 --get cost", "2460.0"),
        ("--need 2 --get channels", "2 3 4 5 6"),
    ],
)
def test_reference_plans(run, options, expected):
    assert run(f"parallel-plan -R 0.999 --risk 0.1 {options}").out.split() == expected.split()


def test_the_reverse_question():
    rows = relicli.parallel_plan(tests=[8, 28], channels=[1, 3]).rows
    assert [(row["tests"], row["channels"]) for row in rows] == [(8, 1), (8, 3), (28, 1), (28, 3)]
    assert [row["lower_bound"] for row in rows[1:3]] == [
        reference("0.999234"),
        reference("0.921055"),
    ]


def test_each_target_and_confidence_has_one_cheapest_row():
    rows = relicli.parallel_plan(
        reliability=[0.9, 0.999], confidence=[0.8, 0.9], test_cost=1, channel_cost=2
    ).rows
    for start in range(0, 24, 6):
        (cheapest,) = (row for row in rows[start : start + 6] if row["cheapest"])
        assert cheapest["cost"] == min(
            2 * row["channels"] + row["total_tests"] for row in rows[start : start + 6]
        )


def test_a_bound_of_a_thousand_channels_is_still_not_one():
    assert 0.999 < relicli.parallel_plan(tests=50, channels=1000).rows[0]["lower_bound"] < 1


def test_the_output_says_what_the_saving_rests_on(run):
    assert "rests on independence" in run("parallel-plan -R 0.999").prose
    assert (
        "5% of the hazard fails all channels"
        in run("parallel-plan -R 0.999 --common-cause 5%").prose
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-R 0.9 --channels 2,3 --need 3", "3 is more than 2 channels"),
        ("-R 0.9 --tests 5", "does not go with"),
        ("-R 0.9 --common-cause 5", "write 5%"),
        ("-R 0.9 --channels 6..1", "write 1..6"),
    ],
)
def test_refusals(run, options, words):
    run(f"parallel-plan {options}").assert_refused(words)


def test_a_common_cause_saves_no_test_where_there_is_no_redundancy(run):
    assert (
        run("parallel-plan -R 0.999 --need 2 --channels 2 --common-cause 5% --get tests").out
        == "2302\n"
    )
