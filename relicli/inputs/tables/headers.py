"""What a header says: a name in several spellings, perhaps with a unit and a scale."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from relicli.inputs.fields import folded, key_name
from relicli.inputs.numbers import tidy
from relicli.inputs.signs import gist, words_of
from relicli.inputs.units import HOURS_IN, USE_UNITS

AGE_UNITS = frozenset(HOURS_IN) | frozenset(USE_UNITS)
# A name that starts with * may have any of these beside it, as in `Hours Lower`.
_OF_AGE = AGE_UNITS | {"t", "time", "age", "life", "bound", "limit", "at"}
_NAME_AND_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[,/]\s*(\S+))")
_UNIT = re.compile(
    r"[pnuµμmcdkKMG]?(V|v|A|W|VA|Wh|Ah|Hz|Ω|Ω|[oO]hms?|s|m|g|N|Nm|Pa|F|H|J|T|l|L|bar)(dc|ac|rms)?"
    r"|dB\w{0,3}|°\s?[CF]?|deg\w*|[CK%$€£]|ppm|psi|rpm|in|inch(es)?|ft|mils?|lbf?s?|oz|"
    r"(milli|micro|kilo)?([vV]olt|[aA]mp|[wW]att)s?|cycles|miles"
)
# The two units that would flatter if they were taken for hours, in the languages of Europe.
_ABROAD = re.compile(r"(?P<min>minut(en|er|os|i|y))|(?P<s>se[ckg][ou]nd(en|er|es|os|i|y))")
# The words of a header such as Qty, No. of units, device count, or a pivot table's Count of ID.
_COUNT = re.compile(
    r"(sum of )?(n|counts?|cnt|qty|quantity)( (of )?(units|items|devices|pieces))?|"
    r"(unit|item|device|piece)s? (count|qty|quantity)|units in group|"
    r"count of (serial|sn|id|result|status)\b.*"
)
_POWERS = {"hundred": 2, "thousand": 3, "million": 6, "billion": 9, "k": 3, "m": 6}
_POWERS |= {"tenth": -1, "hundredth": -2, "thousandth": -3}
_AGE_UNIT = "|".join(unit for unit in sorted(AGE_UNITS) if len(unit) > 2 or unit in ("h", "km"))
_POWER = r"(?:10 ?(?:\^|\*\*) ?|1e\+?)(?P<power>-?\d\d?)|1(?P<zeros>0{0,2}(?:[, ]?000)+|00)"
_POWER += r"|0[.,](?P<places>0*1)"
_SCALE = re.compile(
    r"\b(?:in )?(?P<word>tenth(?=s)|(?:hundred|thousand)(?:th(?=s))?|[mb]illion)s?\b(?: of\b)?"
    rf"|\b(?P<prefix>kilo|mega|k|(?-i:M))(?:[- ]?(?=(?:{_AGE_UNIT})\b)|(?<=[(\[]k)(?=[)\]]))"
    rf"|(?P<times>(?<![a-z])x ?|[×*] ?|\bin )?(?<![\d.,])(?:{_POWER})(?![\d.,])(?P<plural>'?s\b)?"
    r"|(?<!\d)(?:['’]000s?|000'?s)\b",
    re.I,
)
# Here a number is a condition, or what a rate is for.
_NO_SCALE_AFTER = re.compile(r"(\b(per|at|to|after)|@|([(\[].*|failures?|rate|λ|[1%]) */) *$", re.I)
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class Header(NamedTuple):
    text: str
    name: str  # as a key is spelt, without its unit or scale
    unit: str
    named_unit: str  # one of age within its name, as in hours to failure or RunTimeSec
    scale: float  # 1000 for `Thousands of cycles`
    prefix: str  # the k of kcycles, if that is what gave the scale
    words: frozenset[str]
    spellings: frozenset[str]

    def answers_to(self, name: str) -> bool:
        return spelling(name) in self.spellings

    @property
    def age_unit(self) -> str:
        return self.unit or self.named_unit

    def in_unit(self, unit: str) -> "Header":
        """With the unit that a row of units gives it, unless it has its own."""
        if self.unit or not unit:
            return self
        whole = header_of(f"x ({unit})")
        scaled = whole if whole.scale != 1 else self
        return self._replace(unit=whole.unit, scale=scaled.scale, prefix=scaled.prefix)


@lru_cache(maxsize=1024)
def spelling(name: str) -> str:
    """What `Test result`, `test_result` and `TestResult` have in common."""
    return key_name(name).replace("_", "")


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text)) or text.lower() in HOURS_IN


@lru_cache(maxsize=4096)
def header_of(cell: str) -> Header:
    """`Time (h)`, `time, days` and `time_h` are all the column time, with a unit.

    `Qty failed` answers to failed, and `No. of units` to count.
    """
    text = " ".join(tidy(cell[:400]).split())[:200]
    plain, scale, prefix = _without_scale(text)
    name, _, unit = key_name(plain).rpartition("_")
    if (match := _NAME_AND_UNIT.fullmatch(plain)) and plain.lower() != "n/a":
        name, unit = key_name(match[1]), match[2] or match[3] or ""
    elif name and unit in HOURS_IN and (unit == "h" or len(unit) > 1):
        name = name.removesuffix("_in")
    else:
        name, unit = key_name(plain.rstrip("?:*")), ""
    words = words_of(plain)
    spellings = {spelling(name), spelling(text), "".join(gist(words)) or spelling(text)}
    spellings.add("*" + "".join(each for each in words if each not in _OF_AGE))
    if _COUNT.fullmatch(" ".join(words)):
        spellings.add("count")
    return Header(
        text, name, unit, _unit_among(words), scale, prefix, frozenset(words), frozenset(spellings)
    )


def _unit_among(words: list[str]) -> str:
    """`start` and `h` are none."""
    times = (each for each in words if len(each) > 1 and each in HOURS_IN)
    abroad = (match.lastgroup or "" for match in map(_ABROAD.fullmatch, words) if match)
    uses = (each for each in words if each in USE_UNITS and (each[-1] == "s" or each == "km"))
    return next(chain(times, abroad, uses), "")


def _without_scale(text: str) -> tuple[str, float, str]:
    """A number is a scale where it multiplies the unit, and not in `life at 1000 rpm`."""
    spaced = re.sub("10([⁻⁰¹²³⁴-⁹]+)", r"10^\1", text.replace("_", " ")).translate(_SUPERSCRIPTS)
    for match in _SCALE.finditer(spaced):
        before, after = spaced[: match.start()], spaced[match.end() :]
        if not (before + after).strip() or _NO_SCALE_AFTER.search(before):
            continue
        opens = not before or before.rstrip().endswith(("(", "[", ",", "/"))
        next_word = re.match(r" ?(?:of )?(\w*)", after.lower())
        leads_unit = next_word and (
            next_word[1] in AGE_UNITS or (after[:1] in (")", "]") and "000" in match[0])
        )
        is_written_out = match["zeros"] or match["places"]
        if is_written_out and not (match["times"] or match["plural"] or (opens and leads_unit)):
            continue
        named = (match["word"] or (match["prefix"] or "k")[0]).lower()
        zeros = (match["zeros"] or "").count("0") - len(match["places"] or "")
        power = int(match["power"] or zeros or _POWERS[named])
        rest = f"{before} {after.strip().removeprefix('of ')}"
        return re.sub(r"[(\[]\s*[)\]]", "", rest).strip(" ,/"), 10.0**power, match["prefix"] or ""
    return text, 1.0, ""


def positions(headers: Sequence[Header], name: str) -> list[int]:
    """The columns that have this very name, or else those that answer to it."""
    wanted = spelling(name)
    exact = [at for at, header in enumerate(headers) if spelling(header.text) == wanted]
    return exact or [at for at, header in enumerate(headers) if wanted in header.spellings]


def matching(headers: Sequence[Header], pattern: str) -> list[int]:
    """The columns whose headers match a pattern such as `x*`."""
    return [at for at, h in enumerate(headers) if fnmatchcase(folded(h.text), folded(pattern))]
