"""Click's commands and options, made from the declarations of the inputs."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import click

from relicli.commands import SUMMARIES
from relicli.errors import InputError
from relicli.inputs.fields import Field
from relicli.inputs.node import OPTIONS, Node
from relicli.report.formats import FORMATS

# Completed as a path, and checked where it is opened.
PATH = click.Path(readable=False, allow_dash=True)
DEBUG = click.Option(
    ["--debug"], is_flag=True, expose_value=False, help="Show the traceback of a fault in relicli."
)
# For a command that never warns, so that a script may give it to all alike.
IDLE_STRICT = click.Option(["--strict"], is_flag=True, expose_value=False, hidden=True)
# What -h says of the options that serve every question.
_EVERYWHERE = {
    "solve": "--solve NAME     the value of an input that just meets --require",
    "each": "--each TABLE     an answer for each row of inputs",
    "by": "--by COLUMN      an answer for each group in the data",
    "plot": "--plot FILE      a picture of the answer",
    "format": "-q, --get FIELD, --format FORMAT",
}


class Command(click.Command):
    """Its help opens with examples that work as they stand."""

    def __init__(
        self,
        name: str,
        examples: Sequence[str],
        groups: Mapping[str, Sequence[Field[Any]]] | None = None,
        short_examples: Sequence[str] = (),
        **settings: Any,
    ) -> None:
        summary = settings.pop("help", None) or SUMMARIES[name]
        super().__init__(name, help=summary, short_help=summary, **settings)
        self.examples, self.groups = examples, groups or {}
        self.short_examples = short_examples
        self.take_patterns = ("--baseline",) if name == "trial" else ("--baseline", "--log")
        if short_examples:
            self.params.append(
                click.Option(
                    ["-h"],
                    is_flag=True,
                    is_eager=True,
                    expose_value=False,
                    callback=self._print_short_help,
                    help="Show an example of each question and exit.",
                )
            )

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, _with_values_joined(args, self.take_patterns))
        except click.NoSuchOption as error:
            from relicli.shell.hints import for_unknown_option

            raise InputError(for_unknown_option(error.option_name, self, ctx)) from None

    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        """-h is an option of its own, where there is a shorter help."""
        if self.short_examples:
            ctx.help_option_names = ["--help"]
        return super().get_help_option(ctx)

    def _print_short_help(self, ctx: click.Context, _: click.Parameter, is_given: bool) -> None:
        if is_given and not ctx.resilient_parsing:
            examples = "".join(f"  {line}\n" for line in self.short_examples)
            names = {param.name for param in self.params}
            rest = "".join(f"  {line}\n" for name, line in _EVERYWHERE.items() if name in names)
            click.echo(f"{self.help}\n\n{examples}\n{rest}  --help           every option")
            ctx.exit()

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Under the first question that it serves, and again where it means something else."""
        if not self.groups:
            return super().format_options(ctx, formatter)
        seen: set[tuple[str | None, str]] = set()
        sections: dict[str, Sequence[click.Parameter]] = {}
        for heading, fields in self.groups.items():
            new = [field for field in fields if field.help and (field.name, field.help) not in seen]
            seen.update((field.name, field.help) for field in new)
            sections[heading] = input_options(new)
        names = {name for name, _ in seen}
        rest = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        sections["Other options"] = [option for option in rest if option.name not in names]
        for heading, params in sections.items():
            if records := [record for p in params if (record := p.get_help_record(ctx))]:
                with formatter.section(heading):
                    formatter.write_dl(records, col_max=24)
        every = (field for fields in self.groups.values() for field in fields)
        if keys := {field.name: field.help for field in every if field.file_only}:
            with formatter.section("Only in a file"):
                formatter.write_dl(list(keys.items()))
        return None

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        lines = "\n".join(self.examples).splitlines()
        formatter.write(f"{self.help}\n\n" + "".join(f"  {line}\n" for line in lines) + "\n")
        self.format_usage(ctx, formatter)
        self.format_options(ctx, formatter)
        self.format_epilog(ctx, formatter)


def _with_values_joined(args: list[str], options: Sequence[str]) -> list[str]:
    """The files that the shell made of `--log runs/*.xml`, as one value with zeros between.

    The two words of `--require SIL 2` are joined as well.
    """
    end = args.index("--") if "--" in args else len(args)
    joined: list[str] = []
    for word in args[:end]:
        if joined[1:] and joined[-2] in options and _is_like(word, joined[-1].partition("\0")[0]):
            joined[-1] += f"\0{word}"
        elif (
            joined[-2:-1] in (["--require"], ["-R"]) and joined[-1].isalpha() and word[:1].isdigit()
        ):
            joined[-1] += f" {word}"
        else:
            joined += (
                word.split("=", 1) if word.startswith(tuple(f"{o}=" for o in options)) else [word]
            )
    return [*joined, *args[end:]]


def _is_like(word: str, log: str) -> bool:
    """Whether a word that follows a log is another, and neither an option nor FILE."""
    ending = os.path.splitext(word)[1].lower()
    is_document = ending in (".yaml", ".yml", ".json")
    is_alike = ending and ending == os.path.splitext(log)[1].lower()
    is_table = ending in (".xml", ".csv", ".tsv", ".xlsx")
    return not (word.startswith("-") or is_document) and bool(
        is_alike or is_table or os.path.isdir(word)
    )


def _completion(metavar: str) -> dict[str, Any]:
    """Click only completes a value; the field's kind checks it, as it does in a file."""
    if metavar == "FILE":
        return {"shell_complete": PATH.shell_complete}
    words = [word for word in metavar.split("|") if word.islower()]
    return {"shell_complete": lambda ctx, param, typed: [w for w in words if w.startswith(typed)]}


def input_options(fields: Sequence[Field[Any]]) -> list[click.Option]:
    """Each may be repeated as far as Click knows, so that a repeat is never dropped in silence."""
    options = []
    for field in fields:
        if field.file_only:
            continue
        names = [field.name, *map(OPTIONS.spell, (field.name, *field.aliases))]
        if field.short:
            names.append(f"-{field.short}")
        text = field.help + (f"  [default: {field.default}]" if field.default else "")
        metavar = field.kind.metavar
        if metavar:
            options.append(
                click.Option(
                    names, multiple=True, metavar=metavar, help=text, **_completion(metavar)
                )
            )
        else:
            options.append(click.Option(names, is_flag=True, help=text))
    return options


def given_options(fields: Sequence[Field[Any]], parsed: Mapping[str, Any]) -> Node:
    entries = {}
    for field in fields:
        if typed := parsed.get(field.name):
            texts = ("true",) if typed is True else typed
            items = [_typed(text, field.name) for text in texts]
            is_one_text = len(items) == 1 and isinstance(items[0].value, str)
            entries[field.name] = Node(texts[0] if is_one_text else items, OPTIONS, field.name)
    return Node(entries, OPTIONS)


def _typed(text: str, key: str) -> Node:
    if "\0" in text:
        return Node([Node(word, OPTIONS, key) for word in text.split("\0")], OPTIONS, key)
    return Node(text, OPTIONS, key, may_hold_several=True)


def single_option(name: str, help: str, parameter: str = "", **settings: Any) -> click.Option:
    """An option about the output, which is not among the inputs."""

    def only_one(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> str | None:
        if len(set(values)) > 1:
            raise InputError(f"{name}: one value is needed, but {len(values)} were given")
        return values[0] if values else None

    names = [name, parameter] if parameter else [name]
    return click.Option(names, multiple=True, callback=only_one, help=help, **settings)


def _format(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> str | None:
    chosen = {*values, *ctx.meta.get("quiet", ())}
    if len(chosen) > 1:
        other = "-q" if "quiet" in ctx.meta else "--format"
        raise InputError(f"--format: one value is needed, but {other} gives another; keep one")
    return chosen.pop() if chosen else None


def _quiet(ctx: click.Context, param: click.Parameter, is_given: bool) -> None:
    if is_given:
        ctx.meta["quiet"] = ("answer",)


def output_options() -> list[click.Option]:
    return [
        click.Option(
            ["-q", "--quiet"],
            is_flag=True,
            is_eager=True,
            expose_value=False,
            callback=_quiet,
            help="Print the answer alone.",
        ),
        click.Option(
            ["--format"],
            multiple=True,
            callback=_format,
            type=click.Choice(list(FORMATS), case_sensitive=False),
            metavar="FORMAT",
            help=f"One of {', '.join(FORMATS)}.  [default: table]",
        ),
        single_option("--get", "Print only this field of each row, one a line.", metavar="FIELD"),
        click.Option(["--strict"], is_flag=True, help="Treat any warning as bad input."),
        DEBUG,
    ]
