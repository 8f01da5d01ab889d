"""The command trial."""

import os
import signal
from collections.abc import Callable, Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from relicli.commands.shared_fields import TIME_UNIT
from relicli.commands.trial import FIELDS, GROUPS, PLANS, trial
from relicli.core.verdict import Verdict
from relicli.errors import InputError, quoted
from relicli.shell import options, output
from relicli.shell.progress import bar

if TYPE_CHECKING:
    from relicli.rig.process import Finished

_OPTIONS = (*FIELDS, TIME_UNIT)
_EXAMPLES = (
    *(plan.example for plan in PLANS),
    "relicli trial -R 99% -C 95% --log runs.csv --timeout 30s -- true",
)


@dataclass
class _Watcher:
    strict: bool
    get: str | None
    advance: Callable[[int, int], None]
    failures: int = 0
    first_failure: "Finished | None" = None
    warned: int = 0

    def admit(self, warnings: Sequence[str], row_fields: Collection[str]) -> None:
        """A warning, or what would refuse the answer, comes before hours of runs, not after."""
        from relicli.report.data import field_named

        if self.get is not None:
            field_named(self.get, row_fields)
        output.refuse_warnings(warnings, strict=self.strict)
        self.warn(warnings)

    def warn(self, warnings: Sequence[str]) -> None:
        output.deliver(b"", warnings[self.warned :])
        self.warned = len(warnings)

    def failed(self, run: "Finished") -> None:
        self.failures += 1
        if self.first_failure is None or run.number < self.first_failure.number:
            self.first_failure = run

    def show_failure(self) -> None:
        if run := self.first_failure:
            which = "The failing run" if self.failures == 1 else "The first failing run"
            output.say(which, "'s last output:" if run.last_lines else " printed nothing.")
            for line in run.last_lines:
                output.say("  | ", line.expandtabs())


def _run(
    program: tuple[str, ...], format: str | None, get: str | None, strict: bool, **parsed: Any
) -> Verdict | None:
    if os.name != "posix":
        raise InputError(
            "trial needs Linux, macOS or WSL; elsewhere, log the runs and use relicli bound --log"
        )
    output.check_choice(format, get)
    from relicli.rig.runner import STOP_SIGNALS

    for stop in STOP_SIGNALS:
        if signal.getsignal(stop) is not signal.SIG_IGN:  # as under nohup
            signal.signal(stop, signal.default_int_handler)
    with ExitStack() as at_end:
        watcher = _Watcher(strict, get, lambda *_: None)
        at_end.callback(watcher.show_failure)  # even if the trial breaks off
        watcher.advance = at_end.enter_context(bar())
        result = trial(program, watcher).answer(None, options.given_options(_OPTIONS, parsed))
    output.refuse_warnings(result.warnings, strict=strict)
    output.deliver(output.rendered(result, format, get), result.warnings[watcher.warned :])
    return result.verdict


class _Command(options.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        is_separated = "--" in args
        rest = super().parse_args(ctx, args)
        stray = [word for word in ctx.params.get("program") or () if word.startswith("-")]
        if stray and not is_separated and not ctx.resilient_parsing:
            raise InputError(
                f"{quoted(stray[0])} may be for trial or for the program; "
                "put trial's options first, then --, then the program"
            )
        return rest


COMMAND = _Command(
    "trial",
    _EXAMPLES,
    short_examples=_EXAMPLES,
    groups=GROUPS,
    callback=_run,
    params=[
        click.Argument(["program"], nargs=-1, required=True, metavar="-- PROGRAM [ARG...]"),
        *options.input_options(_OPTIONS),
        *options.output_options(),
    ],
    epilog=(
        "A run passes if the program exits with status 0. There is no shell and no input, "
        "and RELICLI_RUN holds the run's number."
    ),
    context_settings={"allow_interspersed_args": False},
)
