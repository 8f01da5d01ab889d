"""The failures in a report that are not one test's own: loading, set-up, tear-down and crashes.

Most are known by their place. A few stand where a test would, and only a name tells them apart.
"""

import re
from collections import defaultdict

from relicli.inputs.logs.junit_case import ReportedCase
from relicli.inputs.signs import words_of

_HOOK = "(set[ _]?up|tear[ _]?down|clean[ _]?up|before|after)"
_NAMED_FOR_MANY = re.compile(
    rf"^[\W_]*\w{{0,12}}?{_HOOK}[ _(]*(all|each|class|module|file|suite|method)"
    r"($|[\]()]| \(| failed)"
    rf'|"{_HOOK} (all|each)" hook|^(TestMain|classMethod|(initialization|execution)Error)$'
    r"|^ ?Test (suite failed to run|execution failure)|\._FailedTest$"
    r"|\.(ModuleImport|LoadTests)Failure$|^pytest\.internal$|error .*outside (test|of ex)",
    re.I,
)
# A name of nothing but a hook and its scope, in any order, as in ClassCleanup or initTestCase.
_SCOPE = "(?:test|case|class|suite|spec|assembly|fixture|global|one time|failure|per|in)"
_PERHAPS_A_HOOK = re.compile(rf"({_SCOPE} )*({_HOOK}|init|initialize)( {_SCOPE})*")
_SCRIPT = re.compile(r"\.[cm]?[jt]sx?$")
_WHOLE_PATH = re.compile(r"/|[A-Za-z]:\\|file:")
_NESTING = re.compile(r" > |/")
# With more failed tear-downs than this, each is taken to bear on every test.
_MOST_TRACED = 100


def is_script(name: str) -> bool:
    return bool(_SCRIPT.search(name[-5:]))


def trace_trouble(cases: list[ReportedCase], suite: str, *, is_whole: bool) -> None:
    """Say which tests each failure of a suite bears on. `is_whole` if these are all its cases."""
    if not (failed := [case for case in cases if case.failures]):
        return
    # A runner that has trouble of its own makes up a suite for it, with a phrase for a class.
    is_made_up = len(failed) == len(cases) and " " in suite
    within, torn_down = _containers(cases, suite), sum(case.in_tear_down for case in failed)
    last_of_class = {case.group: at for at, case in enumerate(cases)}
    for case in failed:
        if _stands_for_many(case) or (is_made_up and case.group == suite):
            case.mark_as_trouble_for_all()
        elif case.in_tear_down:  # pytest lays a wide fixture's failure on the last test to use it
            case.bears_on_all |= torn_down > _MOST_TRACED or not is_whole
            case.bears_on = () if case.bears_on_all else cases[: last_of_class[case.group] + 1]
        elif inside := within.get((case.group, f"{case.name} > ")) or within.get((case.name, "")):
            case.bears_on, case.is_test = inside, False
        elif inside := within.get((case.group, f"{case.name}/")):
            if not any(part.failures for part in inside):  # Go fails a test with its subtests
                case.bears_on = inside
        elif case.name == suite and (case.group == suite or not is_whole):  # no test was reached
            case.mark_as_trouble_for_all()
        elif _may_be_a_hook(case.name):
            case.bears_on = within.get((case.group, ""), ())
        case.bears_on_all |= bool(case.bears_on) and not is_whole


def _stands_for_many(case: ReportedCase) -> bool:
    """Whether it has no name, a file's or a hook's. Its tests may then be unlisted."""
    name, group = case.name, case.group
    return bool(
        not name
        or (is_script(name) and (name == group or _WHOLE_PATH.match(name)))
        or any(_NAMED_FOR_MANY.search(text[:200]) for text in (name, group, f"{group}.{name}"))
    )


def _may_be_a_hook(name: str) -> bool:
    words = " ".join(words_of(name.partition("(")[0]))
    return bool(_PERHAPS_A_HOOK.fullmatch(words)) and not name.lower().startswith("test")


def _containers(cases: list[ReportedCase], suite: str) -> dict[tuple[str, str], list[ReportedCase]]:
    """The cases under each class, or the suite, and each start of a nested name in it."""
    within = defaultdict(list)
    for case in cases:
        for whole in {case.group, suite} - {case.name}:
            within[whole, ""].append(case)
        for nesting in _NESTING.finditer(case.name[:1000]):
            within[case.group, case.name[: nesting.end()]].append(case)
    return within
