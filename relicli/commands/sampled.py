"""The inputs that matter only where another input is a sample."""

from decimal import Decimal
from typing import Any

from relicli.commands.shared_fields import ANY_RISK, CONFIDENCE, CONSUMER_RISK, risk
from relicli.inputs.fields import Field, Values
from relicli.inputs.layout import LAYOUT_FIELDS


def risk_if(values: Values, *, has_sample: bool) -> Decimal:
    """A confidence that bears on nothing is not printed."""
    if has_sample:
        return risk(values)
    values.unused(CONFIDENCE, CONSUMER_RISK)
    return ANY_RISK


def refuse_layout(values: Values, law: Field[Any]) -> None:
    """For values that name no file, as that law could."""
    for field in LAYOUT_FIELDS:
        if field in values:
            raise values.place(field).error(
                f"is for a file of data, as in {values.spell(law)} data:FILE, and there is none; "
                "leave it out"
            )
