"""Every refusal that a test provokes has its advice typed, which must get past that refusal.

The `run` fixture calls this, so a new message is tried as soon as any test draws it.
"""

import os
import re
import shlex

from relicli.commands import ANALYSES, SUMMARIES, load
from relicli.inputs.node import OPTIONS

# For advice that names an option and leaves its value to the user.
VALUES = {
    "P": "90%", "N": "3", "X": "2", "TIME": "100h", "RATE": "1e-5/h", "FACTOR": "2",
    "LO..HI": "0..1000", "RECORD": "49/50", "DIST": "weibull:shape=2,scale=900h", "GLOB": "*",
}  # fmt: skip
NOT_INPUTS = ("--help", "--strict", "--format", "--get", "--plot")
OPTION = r"(?<![\w'=-])--[a-z][a-z_-]*"
VALUE = r"(?:[^\s']|'[^']*')+"
PAIRS = ("--column", "--where", "--map")


def advised(remedy, fields):
    """Each option with the words to type for it, or None where the user must choose them."""
    for found in re.finditer(rf"({OPTION})(?:(?: to |, such as |, as in | )({VALUE}))?", remedy):
        option, before = found[1], remedy[: found.start()]
        is_of_another = re.search(rf"\b({'|'.join(SUMMARIES)}|relicli) (\S+ )?$", before)
        is_mentioned = re.search(r"\b(leave|without|for|of|than|like|not|by)( out| the)? $", before)
        is_of_a_runner = option not in fields and "junit" in remedy.lower()
        if option in NOT_INPUTS or is_of_a_runner or is_of_another or is_mentioned:
            continue
        assert option in fields, f"{option} is advised, and the command lacks it: {remedy}"
        metavar = fields[option].kind.metavar
        value = "".join(shlex.split((found[2] or "").rstrip(",;.:)"))) if metavar else ""
        is_typed = (
            re.search(r"[\d=:]", value) or value in metavar.split("|") or os.path.isfile(value)
        )
        if not metavar:
            yield option, [option], True
        elif is_typed and not re.search(r"\b(FILE|KEY|HEADER|COLUMN|VALUE|ROLE)\b", value):
            yield option, [option, value], not value.endswith((".csv", ".xml", ".xlsx"))
        elif value := VALUES.get(metavar.removesuffix(",...").split("|")[0]):
            yield option, [option, value], False


def retyped(words, new):
    """The command line with this option in place of its earlier self."""
    option, *value = new
    if option in PAIRS:
        role = value[0].partition("=")[0] + "="
        same = [
            i for i in range(1, len(words)) if words[i - 1] == option and words[i].startswith(role)
        ]
        return (
            [*words, *new]
            if not same or role == "unused="
            else [*words[: same[0]], *value, *words[same[0] + 1 :]]
        )
    if option in words and value:
        at = words.index(option) + 1
        return [*words[:at], *value, *words[at + 1 :]]
    # A file that was given in the wrong way is given in the right one.
    kept = [
        word for at, word in enumerate(words) if not (at == 1 and value and value[0].endswith(word))
    ]
    return [*kept, *new]


def follow(words, refusal, run):
    """`run` takes the words of a command line, and gives its stderr."""
    if not words or words[0] not in ANALYSES or "-" in words:
        return
    if "--plot" in words[:-1]:  # nothing may be written
        at = words.index("--plot")
        words = [*words[:at], *words[at + 2 :]]
    every = [field for field in load(words[0]).all_fields if not field.file_only]
    fields = {OPTIONS.spell(name): f for f in every for name in (f.name, *f.aliases)}
    problem = refusal.partition("\n")[0]
    remedy = problem.partition("; ")[2]
    if unknown := re.search(r"has no option (\S+); did you mean (\S+?)[ ?]", problem):
        assert "has no option" not in run([unknown[2] if w == unknown[1] else w for w in words])
        return
    steps = list(advised(remedy, fields))
    if (wrong := fields.get(problem.split()[1].rstrip(":"))) and "in its place" in remedy:
        at = next(
            at for at, w in enumerate(words) if fields.get(w) is wrong or w == f"-{wrong.short}"
        )
        words = [*words[:at], *words[at + 2 :]]
    together = words
    for _, new, _ in steps:
        together = retyped(together, new)
    for option, new, is_exact in steps:
        if option in words and not is_exact:
            continue

        def gets_past(line, option=option, is_exact=is_exact):
            after = run(line)
            is_refused = re.search(rf"Error: {option}: {'' if is_exact else 'does not go'}", after)
            return problem not in after and not is_refused

        assert gets_past(retyped(words, new)) or gets_past(together), (
            f"after {shlex.join(words)}, the advice {shlex.join(new)} does not work: {problem}"
        )
