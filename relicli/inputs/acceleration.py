"""An acceleration factor: a number, or a model like `power:exponent=4,use=76,test=205`."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple

from relicli.core.acceleration import arrhenius, inverse_power, q10
from relicli.core.precision import ONE, precise, settle
from relicli.errors import quoted
from relicli.inputs import kinds
from relicli.inputs.fields import Field, Kind, key_name, read_fields, read_value
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue, split_number, tidy
from relicli.inputs.reading import Reading
from relicli.inputs.written import as_mapping

_FREEZING = Decimal("273.15")
_TO_KELVIN: dict[str, Callable[[Decimal], Decimal]] = {
    "K": lambda degrees: degrees,
    "C": lambda degrees: degrees + _FREEZING,
    "F": lambda degrees: (degrees - 32) * 5 / 9 + _FREEZING,
}
_LARGEST = Decimal("1e12")
_POSITIVE = kinds.number("positive")


class Acceleration(NamedTuple):
    factor: Decimal = ONE
    model: str = ""
    parameters: Mapping[str, str] = {}  # as they were written


def _kelvin(node: Node, reading: Reading) -> Decimal:
    degrees, unit = split_number(text := node.text())
    scale = re.sub(r"(?i)^([°º]|deg) ?", "", unit).upper()
    if scale not in _TO_KELVIN:
        raise BadValue(
            f"{quoted(text)} needs a unit of temperature; write it like 55C, 131F or 328K"
        )
    if (kelvin := _TO_KELVIN[scale](degrees)) < 1:
        raise BadValue(f"{quoted(text)} is at or below absolute zero; check the sign and the unit")
    return kelvin


def _electronvolts(node: Node, reading: Reading) -> Decimal:
    energy, unit = split_number(text := node.text())
    if unit.lower() not in ("", "ev") or not 0 < energy <= 10:
        raise BadValue(f"{quoted(text)} is no activation energy; give it in eV, such as 0.7eV")
    return energy


def _humidity(node: Node, reading: Reading) -> Decimal:
    if not (share := kinds.SHARE.read(node, reading)):
        raise BadValue("the model has no answer at a humidity of 0; give one such as 50%")
    return share


_ENERGY = Field("energy", Kind("X", _electronvolts), "The activation energy, such as 0.7eV.")
_TEMPERATURES = (
    Field("use", Kind("X", _kelvin), "The temperature in use, such as 55C."),
    Field("test", Kind("X", _kelvin), "The temperature in the test, such as 125C."),
)
_FACTOR = Field("factor", _POSITIVE, "How many times as fast ageing is at 10C more, such as 2.")
_EXPONENT = Field("exponent", _POSITIVE, "The power of the stress.")
_STRESSES = (
    Field("use", _POSITIVE, "The stress in use."),
    Field("test", _POSITIVE, "The stress in the test, in the same unit."),
)
_HUMID = Kind("P", _humidity)
_HUMIDITIES = (
    Field("use_humidity", _HUMID, "The humidity in use, such as 74%.", aliases=("use_rh",)),
    Field("test_humidity", _HUMID, "The humidity in the test, such as 85%.", aliases=("test_rh",)),
)

# Each model is a product of terms: a formula, and the fields that it is given.
_HEAT = (arrhenius, (_ENERGY, *_TEMPERATURES))
_POWER = (inverse_power, (_EXPONENT, *_STRESSES))
_MODELS: dict[str, list[tuple[Callable[..., Decimal], tuple[Field[Decimal], ...]]]] = {
    "arrhenius": [_HEAT],
    "power": [_POWER],
    "coffin-manson": [_POWER],
    "peck": [_HEAT, (inverse_power, (_EXPONENT, *_HUMIDITIES))],
    "q10": [(q10, (_FACTOR, *_TEMPERATURES))],
}
_MODEL = Field("model", kinds.choice(_MODELS), "The name of the model, such as arrhenius.")


def _keyed(node: Node) -> Node:
    """A model as a mapping. A plain factor has no parts, and stays as it is."""
    if not isinstance(node.value, dict) and not tidy(node.text())[:1].isalpha():
        return node
    return as_mapping(node, _MODEL.name, "arrhenius:energy=0.7eV,use=55C,test=125C")


@precise
def _acceleration(node: Node, reading: Reading) -> Acceleration:
    node = _keyed(node)
    if not isinstance(node.value, dict):
        factor = _POSITIVE.read(node, reading)
        _check_size(factor.ln())
        return Acceleration(factor)
    given = {key_name(key): child for key, child in node.mapping("").items()}
    if _MODEL.name not in given:
        raise BadValue(
            "the key model is missing; write {model: power, exponent: 4, use: 7, test: 9}"
        )
    model = read_value(_MODEL.kind, given[_MODEL.name], reading)
    fields = [field for _, taken in _MODELS[model] for field in taken]
    values = read_fields([_MODEL, *fields], reading, node)
    values.need_all(*fields)
    logarithm = sum((law(*map(values.need, taken)) for law, taken in _MODELS[model]), Decimal(0))
    _check_size(logarithm)
    if logarithm < 0:
        reading.warn(node.message("the test is milder than use; check that they are not swapped"))
    written = {field.name: values.place(field).text() for field in fields}
    if _FACTOR in values:  # in the output, `factor` is the whole acceleration
        written = {"q10": written.pop(_FACTOR.name), **written}
    return Acceleration(settle(logarithm.exp()), model, written)


def _check_size(logarithm: Decimal) -> None:
    if abs(logarithm) > _LARGEST.ln():
        raise BadValue("the factor lies outside 1e-12..1e12; check the figures and their units")


_PARAMETERS = (field for terms in _MODELS.values() for _, taken in terms for field in taken)
ACCELERATION_KIND = Kind(
    "FACTOR", _acceleration, fields=(_MODEL, *dict.fromkeys(_PARAMETERS)), keyed=_keyed
)
