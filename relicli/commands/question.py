"""One kind of question that a command answers, and the rule that picks it from the inputs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Self, TypeVar, dataclass_transform

from relicli.errors import InputError, Misplaced
from relicli.inputs.fields import Field, Values, gathered, key_name
from relicli.inputs.kinds import later
from relicli.report.result import Result

Fields = Sequence[Field[Any]]
_T = TypeVar("_T")


@dataclass_transform(frozen_default=True)
def frozen(cls: type[_T]) -> type[_T]:
    """A dataclass that mypy keeps frozen. Each method that Python made would add to start-up."""
    return dataclass(eq=False, repr=False)(cls)


class Alternative:
    """One of several ways to use a command's fields."""

    # A heading in the help, and a command line that asks it.
    title: ClassVar[str]
    example: ClassVar[str]
    # It is chosen where any of `asked_by` is given, with all of `needs` and none of `unless`.
    asked_by: ClassVar[Fields]
    needs: ClassVar[Fields] = ()
    unless: ClassVar[Fields] = ()
    # All that it takes. A field that only the others take is refused.
    fields: ClassVar[Fields]

    @classmethod
    def asking(cls, values: Values) -> Field[Any] | None:
        """The field by which these values choose this one, if they do."""
        if not all(map(values.has, cls.needs)) or any(map(values.has, cls.unless)):
            return None
        return next((field for field in cls.asked_by if _is_given(field, values)), None)


def _is_given(field: Field[Any], values: Values) -> bool:
    """A word is looked for in the text, since its field may not have been read yet."""
    if not field.word:
        return values.has(field)
    return field in values and key_name(values.place(field).text()) == field.word


class Question(Alternative, ABC):
    """A subclass is a `frozen` dataclass of what was asked. `Values` go no further than `read`."""

    @classmethod
    @abstractmethod
    def read(cls, values: Values) -> Self:
        """Check the values against each other, and only then open the files that they name."""

    @abstractmethod
    def answer(self) -> Result: ...

    def judgement(self) -> Result:
        """A result of which only `judged`, and whether the verdict is accept, need be right.

        --solve asks for a dozen of these, so a question whose other work is slow leaves it out.
        """
        return self.answer()


_Chosen = TypeVar("_Chosen", bound=Alternative)


def fields_of(alternatives: Sequence[type[Alternative]]) -> list[Field[Any]]:
    """Each name once. One that they read in different ways is left for the chosen one to read."""
    by_name: dict[str, list[Field[Any]]] = {}
    for alternative in alternatives:
        for field in alternative.fields:
            by_name.setdefault(field.name, []).append(field)
    found = []
    for first, *others in by_name.values():
        kinds = tuple(dict.fromkeys(field.kind for field in (first, *others)))
        # Where they are all choices of words, the words are put together.
        words = dict.fromkeys(word for kind in kinds for word in kind.metavar.split("|"))
        metavar = "|".join(words) if "".join(words).islower() else first.kind.metavar
        found.append(first.of_kind(later(metavar, *kinds)) if kinds[1:] else first)
    return found


def groups_of(alternatives: Sequence[type[Alternative]]) -> dict[str, Fields]:
    return {alternative.title: alternative.fields for alternative in alternatives}


def choose(alternatives: Sequence[type[_Chosen]], values: Values) -> type[_Chosen]:
    """The last in the list that the values ask for, so the plainest stand first."""
    for chosen in reversed(alternatives):
        if key := chosen.asking(values):
            break
    else:
        plainest = values.missing(alternatives[0].asked_by[0])
        raise InputError(f"{plainest}; --help has the other ways to ask")
    taken = {field.name: field for field in chosen.fields}
    fields = fields_of(alternatives)
    for field in fields:
        if field.name not in taken and values.has(field):
            use = _use_of(field, alternatives, values)
            raise Misplaced(
                values.place(field).message(f"does not go with {values.spell(key)}; {use}")
            )
    unread = (field for field in fields if field.name in taken and field.kind.either)
    gathered(partial(values.read_as, field, taken[field.name].kind) for field in unread)
    return chosen


def _use_of(field: Field[Any], alternatives: Sequence[type[Alternative]], values: Values) -> str:
    """Another question is advised only if it takes all that was given."""
    given = {other.name for other in fields_of(alternatives) if values.has(other)}
    if any(other.asked_by[0].name == field.name for other in alternatives):
        return "they ask different questions, so leave one out"
    lacking = (
        [key for key in (other.asked_by[0], *other.needs) if not _is_given(key, values)]
        for other in alternatives
        if given <= {taken.name for taken in other.fields}
    )
    ways = [
        " and ".join(f"{values.spell(key)} {key.word}".strip() for key in keys)
        for keys in lacking
        if keys
    ]
    return (
        f"leave it out, or add {' or '.join(list(dict.fromkeys(ways))[:2])}"
        if ways
        else "leave it out"
    )


def ask(questions: Sequence[type[Question]], values: Values) -> Result:
    question = choose(questions, values)
    values.order = question.fields
    asked = question.read(values)
    return asked.judgement() if values.reading.only_judges else asked.answer()
