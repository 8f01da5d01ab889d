"""What to type in place of an option that does not exist."""

import re
from difflib import get_close_matches

import click

from relicli.commands import ANALYSES, load
from relicli.inputs.node import OPTIONS


def for_unknown_option(typed: str, command: click.Command, ctx: click.Context) -> str:
    """A near spelling, else the options whose help uses the word, else the command that has it."""
    options = [param for param in command.get_params(ctx) if isinstance(param, click.Option)]
    helps = {
        name: option.help or "" for option in options for name in option.opts if name[1] == "-"
    }
    word = typed.lstrip("-").lower().replace("_", "-")
    spelt = get_close_matches(word, [name[2:] for name in helps], n=1, cutoff=0.8)
    found = [f"--{name}" for name in spelt]
    if word == "require" and "--reliability" in helps:  # what a plan is to show
        found = ["--reliability"]
    if not found and len(word) > 2:
        found = [name for name in helps if re.search(rf"-{re.escape(word)}", name)]
        said = re.compile(rf"(?i)\b{re.escape(word.replace('-', ' '))}\b")
        found = found or [name for name, text in helps.items() if said.search(text)]
    start = f"{ctx.command_path} has no option {typed[:60]}"
    if 0 < len(found) <= 3:
        return f"{start}; did you mean {' or '.join(found)}?"
    owners = [
        name
        for name in ANALYSES
        if any(OPTIONS.spell(f.name) == typed for f in load(name).all_fields if not f.file_only)
    ]
    elsewhere = f", which is for {', '.join(owners)}" if owners else ""
    return f"{start}{elsewhere}; see {ctx.command_path} --help"
