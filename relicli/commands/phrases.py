"""The words that the answers of several commands have in common."""

from collections.abc import Sized
from decimal import Decimal

from relicli.core.precision import complement
from relicli.core.verdict import Verdict
from relicli.inputs.acceleration import Acceleration
from relicli.report import rounding
from relicli.report.result import Column

VERDICT_COLUMN = Column("verdict", "verdict", is_text=True)


def at_confidence(consumer_risk: Decimal) -> str:
    return f"at {rounding.percent(complement(consumer_risk))} confidence"


def against(verdict: Verdict | None, required: str, missing: str = "is short of") -> str:
    """The end of a sentence that has just given the figure that is judged."""
    if verdict is None:
        return "."
    standing = "meets" if verdict is Verdict.ACCEPT else missing
    return f", which {standing} the required {required}."


def against_share(verdict: Verdict | None, required: Decimal | None) -> str:
    return against(verdict, rounding.percent(required or 0))


def for_first(sentence: str, among: Sized, noun: str = "row") -> str:
    """A sentence about the first of several rows says so."""
    return sentence if len(among) == 1 else f"First {noun}: {sentence[0].lower()}{sentence[1:]}"


def independence_note(common_cause: Decimal) -> str:
    if not common_cause:
        return (
            "What redundancy adds rests on independence: shared power, "
            "cabling or software can undo it."
        )
    return (
        f"Assumes that {rounding.percent(common_cause)} of the hazard fails all channels at once, "
        "and that the rest is independent."
    )


def acceleration_notes(acceleration: Acceleration) -> list[str]:
    if acceleration == Acceleration():
        return []
    model = f" ({acceleration.model})" if acceleration.model else ""
    return [
        f"Assumes an acceleration factor of {rounding.figure(acceleration.factor)}{model} for "
        "every way of failing. The test does not check the factor."
    ]
