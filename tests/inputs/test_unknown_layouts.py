"""Made-up tables in words that no list knows are read right, or refused with advice that works."""

import csv
import io
import random
import re
import shlex
from collections import Counter
from dataclasses import dataclass, field

import pytest

from relicli.errors import InputError
from tests.inputs.readings import lives, log, measurements

ODD_CELLS = [">5.5", "OVER", "n/a", "#DIV/0!", "DOA", "open", "<0.1", "---"]
SCALES = [
    ("Thousands of cycles", 1e3), ("kilocycles", 1e3), ("Life (x1000 cycles)", 1e3),
    ("cycles (10^6)", 1e6), ("Hours (000s)", 1e3), ("time (kh)", 1e3), ("Age, 1000 km", 1e3),
    ("Millions of revolutions", 1e6), ("hours_in_hundreds", 100), ("Cycles ×10³", 1e3),
]  # fmt: skip


@dataclass
class MadeUp:
    """A table, what it truly holds, and the options that are true of it."""

    rng: random.Random
    size: int
    columns: dict = field(default_factory=dict)
    roles: dict = field(default_factory=dict)  # each with its header and the values that mean it
    dropped: str = ""

    def word(self):
        syllables = [c + v for c in "zvqxj" for v in "aou"]
        return "".join(self.rng.sample(syllables, 3)).title()

    def add(self, role, usual, cells, *values):
        header = usual if self.rng.random() < 0.5 else self.word()
        self.columns[header], self.roles[role] = cells, (header, values)

    def add_honest_columns(self):
        rng, size = self.rng, self.size
        choices = {
            "serial": [f"SN{n:05}" for n in rng.sample(range(99999), size)],
            "operator": rng.choices(["Ann", "Bo", "Chandra"], k=size),
            "ambient (C)": [f"{rng.gauss(23, 1):.1f}" for _ in range(size)],
            "repair hours": rng.choices(range(1, 9), k=size),
            "firmware": rng.choices(["v2.1", "v2.2"], k=size),
            self.word(): rng.choices(["East", "West", "Harbour"], k=size),
            self.word(): rng.choices([f"L{n}" for n in range(100, 104)], k=size),
        }
        self.columns |= dict(rng.sample(list(choices.items()), rng.randint(0, 4)))

    def spoil_first_row(self, role):
        """Whether it did."""
        if self.rng.random() < 0.3:
            self.dropped = self.columns[self.roles[role][0]][0] = self.rng.choice(ODD_CELLS)
        return bool(self.dropped)

    def text(self, *, may_lack_header):
        rng = self.rng
        self.order = rng.sample(list(self.columns), len(self.columns))
        rows = list(zip(*map(self.columns.get, self.order), strict=True))
        has_header = bool(self.dropped) or not may_lack_header or rng.random() < 0.7
        delimiter = rng.choice(",;\t ")
        writer = csv.writer(text := io.StringIO(), delimiter=delimiter)
        titles = rng.choice([[], [], [["Made-up results of rig 4"], []]]) if has_header else []
        writer.writerows([*titles, *[self.order] * has_header, *rows])
        self.names = {h: h if has_header else str(n + 1) for n, h in enumerate(self.order)}
        return text.getvalue()

    def true_options(self, message):
        """Of those that the message offers, with its placeholders filled in."""
        for option, pair in re.findall(r"(--column|--where) ('[^']*'|[^\s,;]+)", message):
            role, _, value = shlex.split(pair)[0].partition("=")
            if option == "--where" and self.dropped and value == self.dropped:
                yield option, f"{role}={value}"
            elif option == "--column" and role in self.roles:
                header, values = self.roles[role]
                yield option, f"{role}={self.names[header]}" + f":{','.join(values)}" * bool(values)


def a_log(made):
    failed = [False, True] * 2 + [made.rng.random() < 0.2 for _ in range(made.size - 4)]
    made.rng.shuffle(failed)
    good, bad = made.rng.choice([("PASS", "FAIL"), ("OK", "NOK"), (made.word(), made.word())])
    made.add("result", "Status", [bad if each else good for each in failed], good)
    made.add_honest_columns()
    return made.text(may_lack_header=True), (made.size, sum(failed))


def some_lives(made):
    rng = made.rng
    ages = [round(rng.weibullvariate(400, 2) + 20, 1) for _ in range(made.size)]
    failed = [True, False, *(rng.random() < 0.6 for _ in range(made.size - 2))]
    usual, scale = rng.choice([("hours", 1), rng.choice(SCALES)])
    made.add("time", usual, list(ages))
    scale = scale if usual in made.columns else 1
    dead, alive = rng.choice([("F", "S"), ("Fail", "Suspend"), (made.word(), made.word())])
    made.add("censored", "status", [dead if each else alive for each in failed], alive)
    made.add_honest_columns()
    first = made.spoil_first_row("time")
    truth = [(age * scale, each, 1, 0) for age, each in zip(ages, failed, strict=True)]
    return made.text(may_lack_header=scale == 1), truth[first:]


def some_values(made):
    values = [round(made.rng.gauss(5, 0.1), 2) for _ in range(made.size)]
    made.add("value", "output (V)", list(values))
    made.add_honest_columns()
    first = made.spoil_first_row("value")
    return made.text(may_lack_header=True), values[first:]


def _counts(text, options):
    records, warnings = log(text, options)
    return records[""][:2], warnings


KINDS = {
    "logs": (a_log, _counts),
    "lives": (some_lives, lives),
    "measurements": (some_values, lambda text, options: measurements(text, "", options)),
}


def followed(made, text, read):
    """What is read in the end by a user who types the true advice, and the tries it took."""
    options = {}
    for tries in range(1, 6):
        try:
            return read(
                text, " ".join(f"{o} {shlex.quote(pair)}" for pair, o in options.items())
            ), tries
        except InputError as refusal:
            message = str(refusal)
        advice = {pair: option for option, pair in made.true_options(message)}
        assert advice.keys() - options.keys(), f"{message}\n{options}\n{text}"
        options |= advice
    pytest.fail(f"no end of advice\n{text}")


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_table_is_read_right_in_the_end_and_without_a_warning(kind):
    make, read = KINDS[kind]
    tries = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        made = MadeUp(rng, rng.randint(5, 40))
        text, truth = make(made)
        found, needed = followed(made, text, read)
        assert found == (truth, ""), text
        tries[needed] += 1
    assert tries[1] > 20 < tries[2], tries
