"""Errors that users can act on. Each names its cause, and says what to do next."""


class McpenError(Exception):
    """The base of every error that mcpen raises on purpose."""

    exit_status = 2

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(cause, advice)
        self.cause = cause
        self.advice = advice

    def __str__(self) -> str:
        return f"{self.cause}\n{self.advice}".strip()


class InputError(McpenError):
    """A file, a flag or a query is at fault."""


class TooHardError(InputError):
    """A query cannot be settled within the limit on work. Plans that pass it may well exist."""


class DatabaseError(McpenError):
    """The database cannot be opened, read or written."""


class ReadOnlyError(DatabaseError):
    """The database can be read, but not written."""


class DatabaseBusyError(DatabaseError):
    """Another program has held the database for too long."""


class DamagedError(DatabaseError):
    """The database holds something that no mcpen wrote, as after a fault of the disk."""

    @classmethod
    def of(cls, path: object, fault: str) -> "DamagedError":
        """Make the error for one fault in the database at `path`."""
        return cls(
            f"The database {path} is damaged. {fault}",
            "`mcpen verify` lists its faults, and `mcpen sql` reads what is left. Restore it from "
            "a copy, or solve again into another with --db.",
        )


class NoAnswerError(McpenError):
    """The request is sound, but no plan meets it."""

    exit_status = 1


class ClusterError(McpenError):
    """The Dask cluster cannot be reached, or cannot do the work."""
