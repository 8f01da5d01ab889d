"""YAML and JSON files as nodes.

YAML's own typing misreads 1e-3, no and 010, so every scalar stays text for its field to read.
"""

import json
import os
import re

import yaml

from relicli.errors import InputError, quoted
from relicli.inputs.files import YAML_LIMIT, as_text, display_name, open_bytes
from relicli.inputs.node import Node, Source
from relicli.inputs.reading import Reading
from relicli.inputs.yaml_tree import MAX_DEPTH, TreeBuilder

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_HINTS = {
    "mapping values are not allowed": "check the indentation, and quote a value that holds ': '",
    "control characters": "remove it",
    "nesting depth": f"the limit is {MAX_DEPTH} levels, so flatten it",
    "cannot start any token": "quote a value that starts with a sign such as %, @ or `",
    "alphabetic or numeric": "quote a value that starts with * or &",
}


def read_documents(path: str, reading: Reading, advice: str) -> list[Node]:
    """Every document in the file that is not empty. `advice` is for one who gave a file of data."""
    name = display_name(path)
    if path.lower().endswith((".csv", ".tsv", ".xlsx", ".xml")):
        raise InputError(f"{name} is not YAML or JSON; {advice}")
    with open_bytes(path, YAML_LIMIT) as stream:
        text = as_text(stream, name, reading).read()
    source = Source(name, "" if path == "-" else os.path.dirname(path))
    text = re.sub(r"\r\n?", "\n", text).replace("\u00a0", " ")
    is_json = _is_json(text)
    text = _json_as_yaml(text) if is_json else _without_tabs(text, name)
    try:
        events = yaml.parse(text, Loader=_LOADER)
        return [
            node
            for node in TreeBuilder(source, mend=not is_json).documents(events)
            if node.value != ""
        ]
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, name) from None


def read_document(path: str, reading: Reading, advice: str) -> Node:
    documents = read_documents(path, reading, advice)
    if len(documents) > 1:
        raise documents[1].error(
            "a second document starts here; run such a file with relicli check"
        )
    if not documents:
        raise InputError(
            f"{display_name(path)} is empty; put the inputs in it as 'key: value' lines"
        )
    return documents[0]


def _is_json(text: str) -> bool:
    try:
        return text.lstrip().startswith("{") and bool(json.loads(text, parse_int=str))
    except (ValueError, RecursionError):
        return False


def _json_as_yaml(text: str) -> str:
    """JSON is YAML, but for tabs and for the pairs of escapes that spell an emoji."""
    escape = r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\."
    return re.sub(
        escape,
        lambda m: json.loads(f'"{m[0]}"') if len(m[0]) > 2 else m[0],
        text.replace("\t", " "),
    )


def _without_tabs(text: str, name: str) -> str:
    """A file indented with tabs alone has one meaning. With spaces as well, it may have two."""
    if "\t" not in text:
        return text
    tabbed = re.search(r"^ *\t[ \t]*[^\s#]", text, re.M)
    if tabbed and re.search(r"^ [ \t]*[^\s#]", text, re.M):
        line = text.count("\n", 0, tabbed.start()) + 1
        raise InputError(
            f"{name}, line {line}: a tab indents this line and spaces others; use spaces"
        )
    return re.sub(r"^[ \t-]+", lambda lead: lead[0].expandtabs(2), text, flags=re.M)


def _syntax_error(error: yaml.YAMLError, text: str, name: str) -> InputError:
    if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
        line, problem = error.problem_mark.line, str(error.problem)
        if error.context_mark and error.context_mark.line != line:
            problem += f", {error.context} from line {error.context_mark.line + 1}"
    else:
        line = text.encode("utf-8", "replace").count(b"\n", 0, getattr(error, "position", 0))
        problem = str(getattr(error, "reason", error))
    found = "".join(text.split("\n")[line : line + 1]).strip()
    remedy = next(
        (hint for key, hint in _HINTS.items() if key in problem),
        "check brackets, quotes and indentation",
    )
    near = f" at {quoted(found)}" if found else ""
    return InputError(f"{name}, line {line + 1}: not valid YAML{near} ({problem}); {remedy}")
