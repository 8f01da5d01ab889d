"""The groups into which one column splits the rows of a table."""

from relicli.errors import InputError, quoted
from relicli.inputs.words import comparable

MAX_GROUPS = 1000
BLANK = "(blank)"


class Groups:
    """Cells that `where` takes for equal are one group, labelled as it was first spelt."""

    def __init__(self, file: str, header: str) -> None:
        self._file, self._header = file, header
        self._labels: dict[object, str] = {}

    def label(self, cell: str) -> str:
        value = comparable(cell)
        if value not in self._labels:
            if len(self._labels) == MAX_GROUPS:
                raise InputError(
                    f"{self._file}: {quoted(self._header)} holds more than the limit of "
                    f"{MAX_GROUPS:,} groups; split by a column with fewer values"
                )
            self._labels[value] = BLANK if value == "" else " ".join(cell.split())
        return self._labels[value]
