"""Collecting the errors and notes of a read, so that one pass reports them all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from mcpen.errors import InputError, McpenError
from mcpen.support.text import counted, printable

_MAX_FAULTS = 1_000
_MAX_SHOWN = 9


def quoted(value: object) -> str:
    """Quote a value from a file for a message, shortened and with control characters escaped."""
    text = printable(str(value))
    return f"'{text}'" if len(text) <= 60 else f"'{text[:60]}...'"


class FileError(InputError):
    """One fault, and where it lies. In a file without rows, `row` counts nodes or features."""

    def __init__(
        self, cause: str, advice: str, path: Path | None = None, row: int | None = None
    ) -> None:
        super().__init__(cause, advice)
        self.path = path
        self.row = row


class FaultsError(InputError):
    """Several faults as one error. Its message gives the first few, and `faults` holds all."""

    def __init__(self, faults: Sequence[FileError]) -> None:
        first, *rest = self.faults = faults
        lines = [first.advice]
        if rest:
            lines.append(f"Found {count_faults(faults)} in all. The next:")
            lines += [f"  {fault.cause}" for fault in rest[:_MAX_SHOWN]]
        if len(rest) > _MAX_SHOWN:
            lines.append("`mcpen check` lists all the problems of an instance.")
        super().__init__(first.cause, "\n".join(lines))


def count_faults(faults: Sequence[FileError]) -> str:
    """Word the number of faults: `3 problems`, or `at least 1,000 problems` at the limit."""
    problems = counted(len(faults), "problem")
    return f"at least {problems}" if len(faults) >= _MAX_FAULTS else problems


def raise_faults(faults: Iterable[FileError]) -> None:
    """Raise these faults, if there are any."""
    if found := list(islice(faults, _MAX_FAULTS)):
        raise FaultsError(found)


class Diagnostics:
    """The faults and notes of a read. As a context manager, it raises the faults on exit.

    As every reader is handed one, it also carries the `encoding` that the user named.
    Notes are added to `notes`, if that is given.
    """

    def __init__(self, encoding: str | None = None, notes: list[str] | None = None) -> None:
        self.encoding = encoding
        self.faults: list[FileError] = []
        self.notes = [] if notes is None else notes
        self._rejected_rows: set[tuple[Path | None, int | None]] = set()

    def __enter__(self) -> Diagnostics:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, InputError):
            self._record(error, None)
        elif error:
            return
        raise_faults(self.faults)

    def nested(self) -> Diagnostics:
        """Begin a read that raises its faults by itself, but shares the encoding and notes."""
        return Diagnostics(self.encoding, self.notes)

    def note(self, sentence: str) -> None:
        """Add a note, unless it has been made already."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    @contextmanager
    def about(self, path: Path | None, row: int | None = None) -> Iterator[None]:
        """Record an error in the block as a fault of this file and row, and carry on after it."""
        try:
            yield
        except McpenError as error:
            self._record(error, path, row)

    def add(self, faults: Iterable[FileError]) -> None:
        """Record faults, up to the limit, except those in rejected rows."""
        fresh = (fault for fault in faults if (fault.path, fault.row) not in self._rejected_rows)
        self.faults.extend(islice(fresh, _MAX_FAULTS - len(self.faults)))

    def reject_row(self, fault: FileError) -> None:
        """Record a fault of a whole row, and ignore later faults in its cells."""
        self.add([fault])
        self._rejected_rows.add((fault.path, fault.row))

    def _record(self, error: McpenError, path: Path | None, row: int | None = None) -> None:
        if isinstance(error, FaultsError):
            for fault in error.faults:
                self._record(fault, path)
        elif isinstance(error, FileError) and error.path:
            self.add([error])
        else:
            self.add([FileError(error.cause, error.advice, path, row)])
