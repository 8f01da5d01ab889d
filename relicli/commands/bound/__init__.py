"""bound: what the tests have shown about an item or a system."""

from functools import partial

from relicli.commands.analysis import Analysis
from relicli.commands.baseline import BASELINE
from relicli.commands.bound.anytime import AnytimeBound
from relicli.commands.bound.by_test import ByTest
from relicli.commands.bound.compared import with_baseline
from relicli.commands.bound.lives import LivesBound
from relicli.commands.bound.mean_life import MeanLifeBound
from relicli.commands.bound.measured import MeasuredBound, SummaryBound
from relicli.commands.bound.mtbf import AnytimeMtbfBound, MtbfBound
from relicli.commands.bound.one_item import LotBound, TwoSidedBound
from relicli.commands.bound.series_bound import SeriesBound
from relicli.commands.bound.system import LifeTestBound, SystemBound
from relicli.commands.question import ask, fields_of, groups_of

QUESTIONS = (
    SystemBound,
    AnytimeBound,
    TwoSidedBound,
    LotBound,
    LifeTestBound,
    MeanLifeBound,
    MtbfBound,
    AnytimeMtbfBound,
    SeriesBound,
    MeasuredBound,
    SummaryBound,
    LivesBound,
    ByTest,
)

ANALYSIS = Analysis.of(
    "bound",
    "Lower confidence bound",
    QUESTIONS,
    "relicli bound --tests 50 --failures 1 --require 0.92",
    "relicli bound --series 19/20,28/30",
    "relicli bound --parallel 5/6,10 --plan first-failure",
    "relicli bound --time 800h --failures 2",
)._replace(
    fields=[*fields_of(QUESTIONS), BASELINE],
    run=partial(with_baseline, partial(ask, QUESTIONS)),
    groups=groups_of(QUESTIONS) | {"A fix, against the runs before it": (BASELINE,)},
)
