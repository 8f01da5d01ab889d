"""Opening a file that a user names, and finding out how its text is encoded."""

import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, NamedTuple

from relicli.errors import InputError, suggestion
from relicli.inputs.memory import MemoryTable
from relicli.inputs.node import Node
from relicli.inputs.reading import Reading

_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Limit(NamedTuple):
    size: int
    name: str


YAML_LIMIT = Limit(10 * 2**20, "10 MB")
LOG_LIMIT = Limit(2**30, "1 GB")


def display_name(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def open_bytes(path: str, limit: Limit, named_at: Node | None = None) -> Iterator[IO[bytes]]:
    """A seekable stream; a pipe is copied to disk first. `-` is standard input."""
    name = display_name(path)

    def refusal(problem: str) -> InputError:
        return named_at.error(f"{name} {problem}") if named_at else InputError(f"{name} {problem}")

    too_large = refusal(f"is over the limit of {limit.name}; split it")
    if "\0" in path:
        raise refusal("is not a possible file name")
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise refusal("is not connected to a file or a pipe; pipe the input in, or name a file")
    try:
        with ExitStack() as stack:
            stream: IO[bytes] = (
                sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            )
            if path == "-" or not stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
                import tempfile  # only for a pipe

                copy = stack.enter_context(tempfile.TemporaryFile())
                while chunk := stream.read(_CHUNK):
                    if not copy.tell() and not chunk.startswith(ZIP):
                        _wide_encoding(chunk, name)  # an endless device is refused at once
                    if copy.write(chunk) and copy.tell() > limit.size:
                        raise too_large
                stream = copy
            if stream.seek(0, os.SEEK_END) > limit.size:
                raise too_large
            stream.seek(0)
            yield stream
    except FileNotFoundError:
        raise refusal(f"does not exist; {_near_miss(path)}") from None
    except IsADirectoryError:
        raise refusal("is a folder; name a file in it") from None
    except (OSError, UnicodeEncodeError) as error:
        raise refusal(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    except UnicodeError as error:
        raise refusal(f"has a damaged character ({error}); save it again as UTF-8") from None


class _FirstBytes(io.RawIOBase):
    """The start of an open file. Closing it leaves the file open."""

    def __init__(self, file: IO[bytes], size: int) -> None:
        self._file, self._size, self._at = file, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._at = offset + {os.SEEK_SET: 0, os.SEEK_CUR: self._at, os.SEEK_END: self._size}[whence]
        return self._at

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._at)
        data = self._file.read(max(0, min(len(buffer), self._size - self._at)))
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)


class DataFile(NamedTuple):
    name: str
    stream: IO[bytes]
    sha256: str
    named_at: Node
    table: MemoryTable | None = None  # in place of the stream, which is then empty

    def spell(self, key: str, name: str, value: str) -> str:
        """An entry of `columns` or `where`, as it is typed where the file was named."""
        return self.named_at.source.spell_pair(key, name, value)


@contextmanager
def open_data(path: str, named_at: Node) -> Iterator[DataFile]:
    """A log or table with its checksum. What is added to it meanwhile is in neither."""
    import hashlib

    if isinstance(path, MemoryTable):
        checksum = hashlib.sha256(ascii((path.names, path.rows)).encode()).hexdigest()
        yield DataFile(str(path), io.BytesIO(), checksum, named_at, path)
        return
    with open_bytes(path, LOG_LIMIT, named_at) as file:
        opened = os.fstat(file.fileno())

        def content() -> "io.BufferedReader[_FirstBytes]":
            return io.BufferedReader(_FirstBytes(file, opened.st_size), 1 << 16)

        name, checksum = display_name(path), hashlib.file_digest(content(), "sha256").hexdigest()
        yield DataFile(name, content(), checksum, named_at)
        was_written = os.fstat(file.fileno()).st_mtime_ns != opened.st_mtime_ns
        if was_written and hashlib.file_digest(content(), "sha256").hexdigest() != checksum:
            raise named_at.error(f"{name} was rewritten while it was read; try again")


def _near_miss(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        hint = suggestion(name, set(os.listdir(folder or ".")) - {name})
    except OSError:
        hint = ""
    return hint if hint.endswith("?") else "check the path"


def peek(stream: IO[bytes], size: int) -> bytes:
    head = stream.read(size)
    stream.seek(0)
    return head


def _wide_encoding(head: bytes, name: str) -> str | None:
    """UTF-16 or UTF-32 if the text starts like one; a refusal if it is no text at all."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head.startswith(_OLD_EXCEL):
        raise InputError(f"{name} is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    if b"\0" not in head and not head.startswith(ZIP):
        return None
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros:200:2].count(0) > 0.6 * len(head[:200:2]) and 0 not in head[letters:200:2]:
            return encoding
    raise InputError(f"{name} is a binary file, not text; check the path, or save it as UTF-8 text")


def as_text(stream: IO[bytes], name: str, reading: Reading, declared: str = "") -> IO[str]:
    """The stream as text, with its line ends as they are. `declared` is the file's own claim."""
    encoding, errors = _wide_encoding(peek(stream, 4096), name), "strict"
    if encoding is None:
        sample = _not_utf8(stream, name)
        encoding = "utf-8-sig"
        if sample and declared:
            encoding = declared
        elif sample:
            encoding, errors = _code_page(sample), "replace"
            reading.warn(f"{name} is not UTF-8, and was read as {encoding}; check the names in it")
    return io.TextIOWrapper(stream, encoding, errors, newline="")


def _not_utf8(stream: IO[bytes], name: str) -> bytes:
    """The first chunk that is not UTF-8, if there is one."""
    decoder, line = codecs.getincrementaldecoder("utf-8")(), 1
    wide_letters = 0
    try:
        while True:
            chunk = stream.read(_CHUNK)
            wide_letters += not decoder.decode(chunk, final=not chunk).isascii()
            line += chunk.count(b"\n")
            if not chunk:
                return b""
    except UnicodeDecodeError as error:
        text = error.object.decode("utf-8", "replace")
        broken = text.count("\ufffd")
        if wide_letters or len(re.findall(r"[^\x00-\x7f]", text)) > 2 * broken:
            line += error.object.count(b"\n", 0, error.start)
            raise InputError(
                f"{name}, line {line}: the file mixes UTF-8 with another encoding; "
                "retype that line and save the file as UTF-8"
            ) from None
        return error.object
    finally:
        stream.seek(0)


def _code_page(sample: bytes) -> str:
    """Cyrillic words are runs of high bytes; Western words have one here and there."""
    runs = re.findall(rb"[\xc0-\xff]+", sample)
    beside_latin = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample))
    in_words = sum(len(run) for run in runs if len(run) > 1)
    return "windows-1251" if in_words > 2 * beside_latin else "windows-1252"
