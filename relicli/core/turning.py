"""Where a verdict turns as one input moves, found from few answers, each of which may be slow.

The search strides away from its start until two answers differ, closes in between them by
interpolation, and then looks far out on the accepted side for a second turn. It cannot promise to
find a stretch that is much narrower than its strides, unless the margin has a single peak.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

from relicli.core.precision import WIDE, complement
from relicli.core.search import lowest, quadratic_step

# These are lengths on a scale, where 1 is a factor of e.
_STRIDES = (0.7, 1.4, 2.8, 5.6, 11.2, 27.6)
_FAR, _FAR_FOR_COUNTS = 11.0, 2.0
_CLOSE, _CLOSE_IF_ROUGH, _SMOOTH_WITHIN = 2e-8, 2e-4, 0.01
# A margin that jumps by less than this owes it to the rounding of its method; and by less than
# this it is not taken to rise or fall.
_ROUGHNESS, _NOISE = 0.1, 0.01
_TRIES_AT_AN_EDGE = 8
_DIGITS = 10


class Scale(NamedTuple):
    """Spreads the values of an input over a line, on which equal steps matter about equally."""

    kind: Literal["count", "share", "positive", "signed"]
    size: float = 1  # within this of zero, a signed scale is even

    def place(self, value: Decimal) -> float:
        number = float(value)
        if self.kind == "count":
            return math.log1p(number)
        if self.kind == "signed":
            return math.asinh(number / self.size)
        rest = float(complement(value)) if self.kind == "share" else 1
        return math.log(max(number, 1e-30) / max(rest, 1e-30))

    def value(self, place: float) -> Decimal:
        if self.kind == "count":
            return Decimal(max(0, round(math.expm1(place))))
        if self.kind == "share":
            less = self.rounded(Decimal(1 / (1 + math.exp(abs(place)))), _DIGITS)
            return complement(less) if place > 0 else less
        number = self.size * math.sinh(place) if self.kind == "signed" else math.exp(place)
        return self.rounded(Decimal(number), _DIGITS)

    def rounded(self, value: Decimal, digits: int, *, up: bool = False) -> Decimal:
        """To so many digits, which for a share are counted after its leading nines."""
        if self.kind == "count":
            return value.to_integral_value(ROUND_CEILING if up else ROUND_FLOOR)
        if self.kind == "share" and value > Decimal("0.5"):
            digits += max(0, -complement(value).adjusted() - 1)
        return Context(prec=digits, rounding=ROUND_CEILING if up else ROUND_FLOOR).plus(value)


class Trial(NamedTuple):
    value: Decimal
    margin: float  # above 0 if, and only if, the value is accepted

    @property
    def is_accepted(self) -> bool:
        return self.margin > 0


class Stretch(NamedTuple):
    """The accepted values. An end is None where the verdict was not seen to turn."""

    least: Decimal | None
    most: Decimal | None


class Search:
    """`margin` is None for a value that cannot be asked about, which `start` must not be."""

    def __init__(self, margin: Callable[[Decimal], float | None], scale: Scale, start: Decimal):
        self._margin, self.scale, self._start = margin, scale, scale.place(start)
        self._seen: dict[Decimal, float | None] = {}
        self.ask(start)

    @property
    def trials(self) -> list[Trial]:
        """In the order of their values."""
        seen = self._seen.items()
        return sorted(Trial(value, margin) for value, margin in seen if margin is not None)

    def ask(self, value: Decimal) -> Trial | None:
        if value not in self._seen:
            self._seen[value] = self._margin(value)
        return None if (margin := self._seen[value]) is None else Trial(value, margin)

    @property
    def is_erratic(self) -> bool:
        """Whether the margin was seen to turn round more than once, so that no stretch is sure."""
        steps = (b.margin - a.margin for a, b in pairwise(self.trials))
        rises = [step > 0 for step in steps if abs(step) > _NOISE]
        return sum(a != b for a, b in pairwise(rises)) > 1

    def stretch(self, landmarks: Sequence[Decimal] = ()) -> Stretch | None:
        """The accepted values nearest to the start, or None if none was found.

        If the strides find none, the `landmarks` are tried, and the points halfway between them.
        """
        self._stride_out()
        marks = sorted(landmarks)
        for value in (*((a + b) / 2 for a, b in pairwise(marks)), *marks):
            if not any(trial.is_accepted for trial in self.trials):
                self.ask(value)
        if not self._turns():
            self._climb()
        if not (turns := self._turns()):
            return Stretch(None, None) if self.trials[0].is_accepted else None
        below, above = min(turns, key=lambda pair: abs(self._place(pair[0]) - self._start))
        side = 1 if above.is_accepted else -1
        near = self._close_in(below, above)
        self._look_far(near, side)
        beyond = [
            pair for pair in self._turns()[::side] if side * (pair[side > 0].value - near) > 0
        ]
        far = self._close_in(*beyond[0]) if beyond else None
        return Stretch(near, far) if side > 0 else Stretch(far, near)

    def short(self, end: Decimal, digits: int, *, up: bool) -> Decimal:
        """An accepted value at or just inside an end of the stretch, in few digits."""
        for length in range(digits, _DIGITS + 1):
            trial = self.ask(self.scale.rounded(end, length, up=up))
            if trial and trial.is_accepted:
                return trial.value
        return end

    def _place(self, trial: Trial) -> float:
        return self.scale.place(trial.value)

    def _turns(self) -> list[tuple[Trial, Trial]]:
        return [(a, b) for a, b in pairwise(self.trials) if a.is_accepted != b.is_accepted]

    def _stride_out(self) -> None:
        """Each stride goes to the side whose last answer was the nearer to turning."""
        sides = {-1: self._strides(-1), 1: self._strides(1)}
        while sides and not self._turns():
            trials = self.trials
            side = min(sides, key=lambda side: (abs(trials[-(side > 0)].margin), -side))
            if next(sides[side], None) is None:
                del sides[side]

    def _strides(self, side: int) -> Iterator[bool]:
        """Out to the last stride, or to the edge of the values that can be asked about."""
        inside = self._start
        for stride in _STRIDES:
            is_flat = len({trial.margin for trial in self.trials}) == 1
            if is_flat and stride in _STRIDES[1::2] and stride != _STRIDES[-1]:
                continue
            if self.ask(self.scale.value(outside := self._start + side * stride)) is None:
                break
            inside = outside
            yield True
        else:
            return
        for _ in range(_TRIES_AT_AN_EDGE):
            middle = (inside + outside) / 2
            is_inside = self.ask(self.scale.value(middle)) is not None
            inside, outside = (middle, outside) if is_inside else (inside, middle)
            yield True

    def _climb(self) -> None:
        """Where no answer was accepted, a peak between two of them still may be."""
        trials = self.trials
        best = max(range(len(trials)), key=lambda at: trials[at].margin)
        ends = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
        if trials[best].is_accepted or any(end.margin >= trials[best].margin for end in ends):
            return

        def shortfall(place: float) -> float:
            trial = None if self._turns() else self.ask(self.scale.value(place))
            return -(trial or trials[best]).margin

        lowest(shortfall, self._place(ends[0]), self._place(ends[1]), within=0.01)

    def _look_far(self, near: Decimal, side: int) -> None:
        if not all(t.is_accepted for t in self.trials if side * (t.value - near) > 0):
            return
        stride = _FAR_FOR_COUNTS if self.scale.kind == "count" else _FAR
        outer = self.trials[-(side > 0)]
        inside, outside = self._place(outer), self.scale.place(near) + side * stride
        if side * (outside - inside) <= 0 or self.ask(self.scale.value(outside)):
            return
        for _ in range(_TRIES_AT_AN_EDGE):  # towards the edge, for as long as the margin falls
            trial = self.ask(self.scale.value(middle := (inside + outside) / 2))
            if trial and not 0 < trial.margin <= outer.margin:
                return
            inside, outside, outer = (middle, outside, trial) if trial else (inside, middle, outer)

    def _close_in(self, new: Trial, across: Trial) -> Decimal:
        """The accepted value that is nearest to the turn between two trials."""
        step = min(max(new.margin / (new.margin - across.margin), 0.1), 0.9)
        close = _CLOSE
        while (value := self._between(new, across, step, close)) is not None:
            trial, old = self.ask(value) or Trial(value, -abs(new.margin) - abs(across.margin)), new
            if trial.is_accepted != new.is_accepted:
                old, across = across, new
            new = trial
            points = [(self._place(each), each.margin) for each in (new, across, old)]
            step = quadratic_step(*points) if points[1][0] != points[2][0] else 0.5
            is_bent = step == 0.5 and abs(points[0][0] - points[1][0]) < _SMOOTH_WITHIN
            if (is_bent or new.margin == old.margin) and abs(
                new.margin - across.margin
            ) < _ROUGHNESS:
                close = _CLOSE_IF_ROUGH
        return (new if new.is_accepted else across).value

    def _between(self, new: Trial, across: Trial, step: float, close: float) -> Decimal | None:
        """A value so far along from one to the other, or None if they are close enough."""
        start, span = self._place(new), self._place(across) - self._place(new)
        low, high = sorted((new.value, across.value))
        if self.scale.kind == "count":
            value = self.scale.value(start + step * span)
            if abs(span) < 1e-6:  # beyond the digits of a float
                along = WIDE.multiply(across.value - new.value, Decimal(step))
                value = WIDE.add(new.value, along).to_integral_value()
            return min(max(value, low + 1), high - 1) if high - low > 1 else None
        if abs(span) <= close:
            return None
        least = close / 2 / abs(span)
        value = self.scale.value(start + min(max(step, least), 1 - least) * span)
        return value if low < value < high else None
