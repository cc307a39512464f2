"""Draw fair electoral districts, and give them seats. The names here are the public library."""

from mcpen.analysis.compare import Comparison
from mcpen.errors import (
    ClusterError,
    DatabaseError,
    InputError,
    McpenError,
    NoAnswerError,
    TooHardError,
)
from mcpen.query.answer import Answer
from mcpen.store.records import Pick, Run, StoredPlan
from mcpen.study import Study, solve
from mcpen.version import __version__

__all__ = [
    "Answer",
    "ClusterError",
    "Comparison",
    "DatabaseError",
    "InputError",
    "McpenError",
    "NoAnswerError",
    "Pick",
    "Run",
    "StoredPlan",
    "Study",
    "TooHardError",
    "__version__",
    "solve",
]
