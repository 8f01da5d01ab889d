"""example: the commented samples, which an installed copy has inside the package."""

import re
from pathlib import Path
from typing import TypedDict

from relicli.errors import InputError, quoted, suggestion
from relicli.inputs.fields import key_name
from relicli.report.result import Column, Result, Table

_INSTALLED = Path(__file__).parent.parent / "sample_inputs"
FOLDER = _INSTALLED if _INSTALLED.is_dir() else _INSTALLED.parent.parent / _INSTALLED.name


class ExampleRow(TypedDict):
    name: str
    about: str


def samples() -> list[Path]:
    if found := sorted(FOLDER.glob("*.yaml")):
        return found
    raise InputError("this copy of relicli has no samples; install it again")


def listing() -> Result[ExampleRow]:
    rows = [ExampleRow(name=path.stem, about=_about(path)) for path in samples()]
    return Result(
        rows,
        "relicli example NAME prints one, and --copy DIR writes it with its data.",
        command="example",
        title="Samples",
        tables=[Table([Column(key, key, is_text=True) for key in ("name", "about")], rows)],
    )


def _about(sample: Path) -> str:
    """The first sentence of its opening comment."""
    lines = re.findall(r"^# (?!yaml-language-server)(.*)", sample.read_text("utf-8"), re.M)
    return re.split(r"(?<=[.?]) ", " ".join(lines))[0]


def named(name: str) -> Path:
    """By its name, or by a start of it that no other has."""
    known = {key_name(path.stem): path for path in samples()}
    key = key_name(Path(name).name.removesuffix(".yaml"))
    if key in known:
        return known[key]
    near = [path for stem, path in known.items() if stem.startswith(key)]
    if len(near) == 1:
        return near[0]
    if near:
        names = ", ".join(path.stem for path in near)
        raise InputError(f"{quoted(name)} may be several samples; use one of: {names}")
    raise InputError(f"{quoted(name)} is no sample; {suggestion(key, known)}")


def data_of(sample: Path) -> list[Path]:
    """The files that it names, and those in a folder that it names."""
    named = {FOLDER / word for word in re.findall(r"\w+/[\w./-]+", sample.read_text("utf-8"))}
    files = (path for path in sorted(FOLDER.glob("*/**/*")) if path.is_file())
    return [path for path in files if named.intersection((path, *path.parents))]


def copy(name: str | None, folder: str) -> list[Path]:
    """Write a sample with its data, or all of them. No file of the user's is overwritten."""
    chosen = samples() if name is None else [named(name)]
    sources = dict.fromkeys([*chosen, *(data for sample in chosen for data in data_of(sample))])
    copies = {Path(folder, path.relative_to(FOLDER)): path.read_bytes() for path in sources}
    try:
        for path, content in copies.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"--copy: {path} is there already, and differs; name a new folder")
        for path, content in copies.items():
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"--copy: {error.filename} cannot be written: {error.strerror}; name another folder"
        ) from None
    return list(copies)
