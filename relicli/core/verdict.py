"""What a result says about a requirement."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum


class Verdict(StrEnum):
    """The verdicts, mildest first."""

    ACCEPT = "accept"
    CONTINUE = "continue"
    ADJUST = "adjust"


# For a reader who has not met the words.
MEANINGS = {
    Verdict.ADJUST: "not met: the equipment or its upkeep needs work",
    Verdict.CONTINUE: "not yet shown: more evidence is needed",
}


def judge(
    shown: Decimal, required: Decimal | None, *, only_tests_lacking: bool = False
) -> Verdict | None:
    """Compare what is shown with what is required; there is no verdict without a requirement."""
    if required is None:
        return None
    if shown >= required:
        return Verdict.ACCEPT
    return Verdict.CONTINUE if only_tests_lacking else Verdict.ADJUST


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    """The gravest of the verdicts that exist."""
    return max(filter(None, verdicts), key=list(Verdict).index, default=None)
