"""trial: run a program under a plan, and judge it."""

import math
import shutil
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Protocol

from relicli.commands.analysis import Analysis
from relicli.commands.baseline import BASELINE, Comparison, read_past
from relicli.commands.question import choose, fields_of, groups_of
from relicli.commands.shared_fields import clock
from relicli.commands.trial.anytime import Anytime
from relicli.commands.trial.fixed import AllowedFailures, PassesInARow, TwoRisks
from relicli.commands.trial.plan import MAX_RUNS, RELIABILITY, CountedRuns
from relicli.commands.trial.plan import TrialRow as TrialRow
from relicli.commands.trial.rate import FailureRate
from relicli.commands.trial.sequential import Sequential
from relicli.core.improvement import Experience
from relicli.errors import InputError, quoted
from relicli.inputs import kinds
from relicli.inputs.bare_numbers import Doubt, question
from relicli.inputs.fields import Field, Kind, Values
from relicli.inputs.reading import Reading, Size
from relicli.report.inert import printable
from relicli.report.result import Judged, Result, Table
from relicli.report.rounding import counted

if TYPE_CHECKING:
    from relicli.rig.log import Log
    from relicli.rig.process import Finished
    from relicli.rig.runner import Settings

_LONGEST_WAIT = Decimal(10 * 8760)  # hours; the system's timers overflow not far beyond
_TIMING_ERROR = 0.05  # seconds, by which a logged pass may seem to have outlasted its time-out
_PATH = Kind("FILE", lambda node, _: node.path(node.text()))

LOG = Field("log", _PATH, "Keep each run in this CSV, and go on from it.")
COMPONENT = Field("name", kinds.TEXT, "The component's name in the log.")
TIMEOUT = Field("timeout", kinds.DURATION, "A run that takes longer is a failure. For example 30s.")
PAUSE = Field("pause", kinds.DURATION_OR_ZERO, "The time to wait between runs. For example 1s.")
MOST_RUNS = Field("max_runs", kinds.count(1), "Stop after so many runs in this call.")
JOBS = Field("jobs", kinds.count(1, 256), "Make so many runs at once.", "j")
KEEP_OUTPUT = Field(
    "keep_output", _PATH._replace(metavar="DIR"), "Keep each failing run's output in this folder."
)

PLANS = (PassesInARow, AllowedFailures, FailureRate, TwoRisks, Sequential, Anytime)
_RIG_FIELDS = (LOG, COMPONENT, TIMEOUT, PAUSE, MOST_RUNS, JOBS, KEEP_OUTPUT)
FIELDS = (*fields_of(PLANS), *_RIG_FIELDS)
GROUPS = groups_of(PLANS) | {"Making the runs": _RIG_FIELDS}


class Watcher(Protocol):
    def admit(self, warnings: Sequence[str], row_fields: Collection[str]) -> None:
        """Told what is known before any run. It may refuse, and the log is then left as it is."""

    def warn(self, warnings: Sequence[str]) -> None:
        """Told all the warnings so far, whenever the runs add one."""

    def advance(self, done: int, needed: int) -> None: ...

    def failed(self, run: "Finished") -> None: ...


def trial(command: Sequence[str], watcher: Watcher) -> Analysis:
    """The trial of one program. It is not among the analyses that a file can name."""
    return Analysis("trial", "Trial", (), FIELDS, partial(_run, command, watcher))


def _run(command: Sequence[str], watcher: Watcher, values: Values) -> Result[TrialRow]:
    from relicli.inputs.trial_log import TrialCall, evidence  # --help has no need of these
    from relicli.rig.log import Log, locked
    from relicli.rig.process import cannot_start

    plan = choose(PLANS, values).read(values)
    reading, path = values.reading, values.get(LOG)
    if (length := plan.length(0)) > MAX_RUNS:
        raise values.place(RELIABILITY).error(
            f"it would take {length:,} runs, over the limit of {MAX_RUNS:,}; ask for less"
        )
    settings, tally = _settings(command, values), CountedRuns(plan)
    comparison = Comparison(_past(values), None, plan.risk) if BASELINE in values else None
    row_fields = [*plan.row("", tally), *(comparison.row() if comparison else ())]
    watcher.admit(reading.warnings, row_fields)
    if not shutil.which(command[0]):  # even if the log leaves no run to make
        raise cannot_start(command[0], "no such program is found")
    call = TrialCall.of(plan.options, [printable(word) for word in command])
    with locked(path) as file:
        log = Log(path, file, values.get(COMPONENT), call, tally.count)
        tally.cut_off = len(log.history.cut_off)
        _check_resumption(log, tally, reading)
        if (longest := log.history.longest_pass or 0) > settings.timeout + _TIMING_ERROR:
            raise values.place(TIMEOUT).error(
                f"{log.path} holds a pass that took longer, {longest:g} s, and was left as it is; "
                "go on with the earlier time-out, or name a new log"
            )
        watcher.admit(reading.warnings, row_fields)
        log.repair()
        made = _make_runs(settings, log, tally, watcher, reading)
        if path:
            reading.evidence.append(evidence(path, log.sha256(), tally.tests))
    row = plan.row(log.history.name, tally)
    bound = plan.lower_bound(tally)
    result = Result(
        [row],
        _answer(log, tally, made),
        row["verdict"],
        [
            *plan.notes(),
            "Assumes that the runs are independent, and that they stand for real use.",
            "Start a new log when the program changes, and after a failure only once the cause is "
            "fixed: trying until a trial passes voids the confidence.",
        ],
        judged=None if bound is None else Judged("lower_bound", "reliability", bound, plan.goal),
        tables=[Table(plan.columns, [row])],
    )
    if not comparison:
        return result
    after = None if tally.to_go else Experience(tally.tests, tally.failures)
    return comparison._replace(after=after).added_to(result, clock(values))


def _past(values: Values) -> Experience:
    own: list[str | list[str]] = [values.need(LOG)] if LOG in values else []
    before = read_past(values, own, values.get(COMPONENT) or "trial")
    if before.is_time:
        raise values.place(BASELINE).error(
            "runs are compared with runs; write passes/tests: 499/500"
        )
    return before


def _settings(command: Sequence[str], values: Values) -> "Settings":
    from relicli.rig.runner import Settings

    return Settings(
        command,
        values.get(JOBS) or 1,
        _seconds(values, TIMEOUT) or math.inf,
        _seconds(values, PAUSE),
        values.get(MOST_RUNS) or math.inf,
        values.get(KEEP_OUTPUT),
    )


def _seconds(values: Values, field: Field[Decimal]) -> float:
    hours = values.get(field) or Decimal(0)
    if hours > _LONGEST_WAIT:
        raise values.place(field).error(
            "is over the limit of 10 years; leave it out to wait for ever"
        )
    question(values.sizes(field), Doubt.SECONDS, values.reading)
    if hours:  # printed with a unit, however it was typed
        values.reading.sizes.append(Size(values.place(field), "time", "h"))
    return float(hours * 3600)


def _check_resumption(log: "Log", tally: CountedRuns, reading: Reading) -> None:
    history, last = log.history, log.history.last_call
    if history.has_runs and not tally.plan.resumes(last and last.plan, history.failures):
        plan = last.plan if last else "--reliability alone"
        raise InputError(
            f"--log: {log.path} was made under another plan ({plan}), and was left as it is. "
            "A change of plan in sight of the results voids the confidence; go on with that plan, "
            "or name a new log"
        )
    for warning in log.warnings:
        reading.warn(warning)
    if last and last.program == log.call.program and last.arguments != log.call.arguments:
        reading.note(f"The runs before this call had other arguments: {last.arguments or 'none'}")
    if unknown := history.of_no_known_program:
        doubt = (
            f"{log.path} does not say which program made {counted(unknown, 'run')} in it; "
            f"it is taken to be {quoted(log.call.program)}"
        )
        if last or tally.to_go != 0:
            reading.note(f"{doubt}.")
        else:
            reading.warn(f"{doubt}, and the verdict rests on that alone")


def _make_runs(
    settings: "Settings", log: "Log", tally: CountedRuns, watcher: Watcher, reading: Reading
) -> int:
    """Returns how many were made."""
    from relicli.rig.runner import Runner

    def is_wanted() -> bool:
        watcher.advance(tally.tests, tally.tests + (tally.to_go or 0))
        return tally.wants_another(log.history)

    def warn(text: str) -> None:
        reading.warn(text)
        watcher.warn(reading.warnings)

    runner = Runner(settings, log, warn)
    runner.run(is_wanted, watcher.failed)
    for run in log.history.waiting_failures():
        tally.count(run)
    return runner.made


def _answer(log: "Log", tally: CountedRuns, made: int) -> str:
    text = tally.plan.sentence(tally)
    if tally.to_go and tally.tests < MAX_RUNS:
        text += (
            "; call again with the same log"
            if log.path
            else "; give --log to add up runs over several calls"
        )
    text += "." if made else ". All are from the log; no run was made now."
    if hung := len(log.history.hung):
        text += f" The failures include {counted(hung, 'run')} that hung and never ended."
    if tally.cut_off:
        text += f" That leaves out {counted(tally.cut_off, 'run')} that never ended."
    return text
