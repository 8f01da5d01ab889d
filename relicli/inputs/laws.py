"""Laws as they are written: `weibull:shape=2,scale=60h`, a mapping, or `data:FILE#COLUMN`."""

import math
import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from relicli.errors import quoted, suggestion
from relicli.inputs.fields import Field, Kind, key_name, read_fields
from relicli.inputs.kinds import TEXT, AllowedSign, count, number, quantity
from relicli.inputs.node import Node
from relicli.inputs.numbers import BadValue
from relicli.inputs.reading import Reading
from relicli.inputs.written import as_mapping

if TYPE_CHECKING:
    from relicli.core.laws import Law


class _Family(NamedTuple):
    core: str  # the class in `core.laws`: by name, since that module needs NumPy and SciPy
    # Each set of parameters that describes the law, with its way to the class's location, scale
    # and shape. A location that was given is added.
    forms: Mapping[str, Callable[..., tuple[float | Decimal, ...]]]
    optional: str = ""
    aliases: Mapping[str, str] = {}  # a parameter's other name


def _lognormal_by_moments(mean: Decimal, sd: Decimal) -> tuple[float, ...]:
    variance = math.log1p(float(sd / mean) ** 2)
    return 0, float(mean) * math.exp(-variance / 2), math.sqrt(variance)


_BY_SHAPE = {"shape scale": lambda shape, scale: (0, scale, shape)}
_BY_MOMENTS = {"mean sd": lambda mean, sd: (mean, sd)}
_LAWS = {
    "exponential": _Family(
        "Weibull",
        {"mean": lambda mean: (0, mean, 1), "rate": lambda rate: (0, 1 / rate, 1)},
        "location",
        {"mean": "mtbf"},
    ),
    "weibull": _Family("Weibull", _BY_SHAPE, "location", {"shape": "beta", "scale": "eta"}),
    "gamma": _Family("Gamma", _BY_SHAPE, "location"),
    "lognormal": _Family(
        "Lognormal",
        {"mu sigma": lambda mu, sigma: (0, math.exp(mu), sigma), "mean sd": _lognormal_by_moments},
        "location",
    ),
    "normal": _Family("Normal", _BY_MOMENTS, "n", {"mean": "mu", "sd": "sigma"}),
    "uniform": _Family("Uniform", {"low high": lambda low, high: (low, high - low)}),
    "fixed": _Family("Fixed", {"value": lambda value: (value,)}),
    "moments": _Family("Normal", _BY_MOMENTS, "skew excess n"),  # the first of its models
}
# The parameters that have the unit of the value itself.
SIZES = frozenset({"mean", "sd", "scale", "low", "high", "value", "location"})
# Within these the integrals keep six digits.
_RANGES = {
    "shape": ("0.05", "1e6"),
    "sigma": ("1e-7", "10"),
    "mu": ("-130", "130"),
    "skew": ("-1e3", "1e3"),
    "excess": ("-2", "1e7"),
}
_LAW = Field("law", TEXT, "The distribution, such as weibull.", aliases=("distribution",))
_FILE = Field("file", TEXT, "The file of data.")
_COLUMN = Field("column", TEXT, "The column to read.")


class NamedLaw(NamedTuple):
    name: str
    parameters: Mapping[str, Decimal]

    def build(self) -> "Law":
        from relicli.core import laws  # needs NumPy and SciPy

        family, given = _LAWS[self.name], self.parameters
        (form,) = (form for form in family.forms if set(form.split()) <= set(given))
        arguments = family.forms[form](*(given[key] for key in form.split()))
        built: Law = getattr(laws, family.core)(*map(float, arguments))
        return built.shifted(float(given.get("location", 0)))


class DataLaw(NamedTuple):
    path: str
    column: str


def _parameter(law: str, name: str, measure: str) -> Field[Decimal]:
    alias = _LAWS[law].aliases.get(name)
    return Field(name, _parameter_kind(law, name, measure), "", aliases=(alias,) if alias else ())


def _parameter_kind(law: str, name: str, measure: str) -> Kind[Decimal]:
    if name == "rate":
        return quantity("positive", "rate")
    if name == "n":
        return Kind("N", _no_sample_size if measure == "time" else _sample_size)
    if name not in SIZES:
        return number()
    sign: AllowedSign = "not negative" if measure == "time" else "any"
    if name in ("sd", "scale") or (name == "mean" and law in ("exponential", "lognormal")):
        sign = "positive"
    return quantity(sign, measure)


def _sample_size(node: Node, reading: Reading) -> Decimal:
    return Decimal(count(2, 10**9).read(node, reading))


def _no_sample_size(node: Node, reading: Reading) -> Decimal:
    raise BadValue(
        "a distribution of time is taken as exact; for a sample, give its values as data:FILE"
    )


def _file_and_column(text: str, node: Node) -> tuple[str, str]:
    file, mark, column = text.rpartition("#")
    return (file, column) if mark and not os.path.exists(node.path(text)) else (text, "")


def _data(node: Node, reading: Reading) -> DataLaw:
    """FILE or FILE#COLUMN. The spellings of a law of data serve too."""
    if isinstance(node.value, dict):
        values = read_fields((_LAW, _FILE, _COLUMN), reading, node)
        return DataLaw(node.path(values.need(_FILE)), values.get(_COLUMN) or "")
    file, column = _file_and_column(node.text().removeprefix("data:"), node)
    if not file:
        raise BadValue("no file is named; write FILE#COLUMN")
    return DataLaw(node.path(file), column)


DATA_KIND = Kind("FILE", _data)


def _keyed(node: Node) -> Node:
    return as_mapping(node, "law", "weibull:shape=2,scale=60h")


def _read(
    node: Node, reading: Reading, measure: str, words: tuple[str, ...] = ()
) -> NamedLaw | DataLaw:
    name, _, rest = ("" if isinstance(node.value, dict) else node.text()).partition(":")
    if key_name(name) == "data":
        return _data(node.holding(f"data:{rest.strip()}"), reading)
    node = _keyed(node)
    given = {key_name(key): child for key, child in node.mapping("").items()}
    if "law" not in given and "distribution" in given:
        given["law"] = given["distribution"]
    if "law" not in given:
        raise BadValue("the key law is missing; write {law: weibull, shape: 2, scale: 60h}")
    name = key_name(given["law"].text())
    names = [known for known in (*_LAWS, "data") if known != "moments" or measure != "time"]
    if name not in names:
        raise BadValue(
            f"{quoted(given['law'].text())} is no known distribution; "
            f"{suggestion(name, [*words, *names])}"
        )
    if name == "data":
        return _data(node, reading)
    return _named(name, node, measure, reading)


@cache
def _keys(measure: str) -> "tuple[Field[Any], ...]":
    """Of all the laws, for the schema."""
    found = {
        (key, family.aliases.get(key)): _parameter(name, key, measure)
        for name, family in _LAWS.items()
        for key in " ".join((*family.forms, family.optional)).split()
    }
    return (_LAW, _FILE, _COLUMN, *found.values())


def law(measure: str = "") -> Kind[NamedLaw | DataLaw]:
    """A law of "time" cannot be negative; any other may also be given by its moments."""
    return Kind("DIST", partial(_read, measure=measure), measure, _keys(measure), keyed=_keyed)


def law_or(*words: str) -> Kind[NamedLaw | DataLaw | str]:
    """A law of time, or one of these words."""

    def read(node: Node, reading: Reading) -> NamedLaw | DataLaw | str:
        if not isinstance(node.value, dict) and key_name(node.text()) in words:
            return key_name(node.text())
        return _read(node, reading, "time", words)

    return Kind("|".join([*words, "DIST"]), read, "time", _keys("time"), keyed=_keyed)


def _named(name: str, node: Node, measure: str, reading: Reading) -> NamedLaw:
    forms, optional = [form.split() for form in _LAWS[name].forms], _LAWS[name].optional.split()
    fields = [_parameter(name, key, measure) for form in (*forms, optional) for key in form]
    values = read_fields([*fields, _LAW], reading, node)
    given = {field.name: values.need(field) for field in fields if field in values}
    if set(given) - set(optional) not in map(set, forms):
        wanted = ", or ".join(" and ".join(form) for form in forms)
        raise BadValue(
            f"{name} takes {wanted}, but was given {' and '.join(given) or 'nothing'}; "
            f"write {name}:{','.join(f'{key}=...' for key in forms[0])}"
        )
    for key, (least, most) in _RANGES.items():
        if key in given and not Decimal(least) <= given[key] <= Decimal(most):
            raise values.place(key).error(
                f"{given[key]} is out of range: it must be from {least} to {most}"
            )
    if name == "uniform" and given["low"] >= given["high"]:
        raise BadValue(
            f"low ({given['low']:g}) must be below high ({given['high']:g}); swap them, "
            "or use fixed"
        )
    if name == "lognormal" and "sd" in given and not 1e-7 <= given["sd"] / given["mean"] <= 1e20:
        raise BadValue("sd/mean is out of range: it must be from 1e-7 to 1e20")
    if (excess := given.get("excess", 0)) < (least_excess := given.get("skew", 0) ** 2 - 2):
        raise BadValue(
            f"no distribution has these moments: with this skew the excess is "
            f"{least_excess:g} at least, not {excess}"
        )
    return NamedLaw(name, given)
