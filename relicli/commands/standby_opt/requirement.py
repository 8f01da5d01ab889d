"""What is required of standby equipment: a chance of success, or SIL 2, RRF 200 or PFD 5e-3."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple, Self

from relicli.commands import shared_fields
from relicli.core.precision import ONE, WIDE, complement
from relicli.core.verdict import Verdict, judge
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, plain_number
from relicli.inputs.reading import Reading
from relicli.report.rounding import DOWN, as_typed, figure, percent

# IEC 61508's bands for low demand: SIL n takes a PFD under 10⁻ⁿ.
_SILS = {sil: ONE.scaleb(-sil) for sil in (1, 2, 3, 4)}
_NAMED = re.compile(r"(SIL|RRF|PFD)(?:[ _]?avg)?[\s:=]*(.*)", re.IGNORECASE)


def sil_band(success: Decimal) -> int:
    """The highest SIL that the PFD alone would allow; 0 for none."""
    return sum(complement(success) < limit for limit in _SILS.values())


def _read(node: Node, reading: Reading) -> Decimal | str:
    """A chance of success, or the text of a named measure in its standard form."""
    if not (named := _NAMED.fullmatch(text := node.text())):
        # A whole number may be a percentage, but not one that is likelier a SIL or an RRF.
        if text[0].isalpha() or re.fullmatch(r"[1-4]|[1-9]\d\d+", text):
            raise BadValue(
                f"{quoted(text)} is no requirement; write it like 99.9%, SIL2, RRF200 or PFD5e-3"
            )
        return kinds.TARGET.read(node, reading)
    measure, size = named[1].upper(), named[2]
    if measure == "SIL":
        if (sil := size.removeprefix("-")) not in map(str, _SILS):
            raise BadValue(f"{quoted(text)} is no SIL; write SIL1, SIL2, SIL3 or SIL4")
        return f"SIL {sil}"
    if not size:
        raise BadValue(f"{quoted(text)} has no figure; write it like RRF200 or PFD5e-3")
    if measure == "PFD":
        return f"PFD {_short(kinds.UNRELIABILITY.read(node.holding(size), reading))}"
    if re.fullmatch(r"\d{1,3}\.\d00", size):
        raise BadValue(f"{quoted(text)} may be in thousands; write it like RRF1500 or RRF1.5")
    if not 1 < (factor := plain_number(size, group_marks=",", decimal_marks=".")) <= 10**30:
        raise BadValue(f"{quoted(text)} is out of range: a risk reduction factor is above 1")
    return f"RRF {as_typed(factor)}"


def _short(pfd: Decimal) -> str:
    return format(pfd.normalize(WIDE), "e" if pfd < _SILS[1] else "f")


REQUIRE: Field[Decimal | str] = replace(
    shared_fields.REQUIRE.of_kind(Kind("P", _read, "share")),
    help="Judge against this chance of success or availability, or SIL2, RRF200 or PFD5e-3.",
)


class Requirement(NamedTuple):
    success: Decimal
    measure: str  # "SIL", "RRF" or "PFD" if it was given as one, and otherwise ""
    text: str

    @classmethod
    def of(cls, given: Decimal | str) -> Self:
        """From the value of `REQUIRE`."""
        if isinstance(given, Decimal):
            return cls(given, "", percent(given))
        measure, size = given.split()
        if measure == "SIL":
            return cls(complement(_SILS[int(size)]), measure, given)
        pfd = Decimal(size) if measure == "PFD" else WIDE.divide(1, Decimal(size))
        return cls(complement(pfd), measure, given)

    @property
    def pfd(self) -> Decimal:
        return complement(self.success)

    def verdict(self, success: Decimal) -> Verdict | None:
        """The limit of a SIL belongs to the band below."""
        is_on_the_limit = self.measure == "SIL" and success == self.success
        return Verdict.ADJUST if is_on_the_limit else judge(success, self.success)

    def against_pfd(self, is_met: bool) -> str:
        """What follows a PFD in a sentence."""
        limit = _short(Decimal(figure(self.pfd, DOWN)))
        if self.measure == "SIL":
            return f", which is {'' if is_met else 'not '}under the {limit} that {self.text} needs"
        allowed = (
            f"required {limit}" if self.measure == "PFD" else f"{limit} that {self.text} allows"
        )
        return f", which is {'within' if is_met else 'over'} the {allowed}"
