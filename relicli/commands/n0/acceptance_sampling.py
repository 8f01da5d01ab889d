"""AQL and LTPD, the terms of acceptance sampling: the message gives the matching command."""

from decimal import Decimal
from typing import NoReturn, Self

from relicli.commands.n0.goals import FAILURES, PRODUCER_RISK, TARGETS
from relicli.commands.question import Question, frozen
from relicli.commands.shared_fields import CONFIDENCES, CONSUMER_RISKS, LOT, risks
from relicli.errors import InputError, quoted
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, split_number
from relicli.inputs.reading import Reading
from relicli.report.rounding import percent


def _share_good(node: Node, reading: Reading) -> Decimal:
    """Sampling tables quote these in per cent, with no sign."""
    bad, unit = split_number(node.text())
    if unit not in ("", "%") or not 0 < bad < 100:
        raise BadValue(f"{quoted(node.text())} is no percentage of bad items; write it like 1.5%")
    return 1 - bad / 100


AQL = Field("aql", Kind("P", _share_good), "The acceptable quality limit, in per cent bad.")
LTPD = Field(
    "ltpd", Kind("P", _share_good), "The rejectable quality, in per cent bad.", aliases=("rql",)
)


@frozen
class AcceptanceSampling(Question):
    """The two are easily swapped, so the user is shown the translation and runs that."""

    advice: str

    title = "Acceptance sampling (these print the matching command)"
    asked_by = (AQL, LTPD)
    fields = (AQL, LTPD, *TARGETS, CONFIDENCES, CONSUMER_RISKS, FAILURES, PRODUCER_RISK, LOT)

    @classmethod
    def read(cls, values: Values) -> Self:
        target, good = values.get(LTPD), values.get(AQL)
        words = [f"-R {percent(target) if target else '(100% - LTPD)'}"]
        words.append(f"--risk {percent(risks(values)[0])}")
        if good:
            producer_risk = percent(values.get(PRODUCER_RISK) or Decimal("0.05"))
            words.append(f"--good {percent(good)} --producer-risk {producer_risk}")
        elif FAILURES in values:
            words.append(f"--failures {values.need(FAILURES)[0]}")
        if LOT in values:
            words.append(f"--lot {values.need(LOT)}")
        return cls(
            values.place(LTPD if target else AQL).message(
                "a plan is asked by the share of good items: a sample demonstrates the LTPD, and "
                f"the AQL ought to pass; type: relicli n0 {' '.join(words)}"
            )
        )

    def answer(self) -> NoReturn:
        raise InputError(self.advice)
