"""The exception that means "the input is wrong"."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad usage or input. Each problem names its place, the value and the remedy."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__("\n".join(self.problems))

    def __reduce__(self) -> tuple[type["InputError"], tuple[str, ...]]:
        return type(self), self.problems


class TooLittleData(InputError):
    """The data are sound, but too few to answer from. One group among many may be left so."""


class Misplaced(InputError):
    """An input belongs to another question than the one that is asked."""


def quoted(text: str) -> str:
    """A user's text for a message, kept to a readable length."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def suggestion(word: str, choices: Iterable[str], *, lead: str = "use one of") -> str:
    """The nearest of the choices if `word` is a near miss, and otherwise the choices."""
    from difflib import get_close_matches

    known = {choice.casefold(): choice for choice in choices}
    if near := get_close_matches(word.casefold()[:100], known, n=1, cutoff=0.7):
        return f"did you mean {quoted(known[near[0]])}?"
    names = list(known.values())
    return f"{lead}: {', '.join(names[:24])}{', ...' if len(names) > 24 else ''}"
