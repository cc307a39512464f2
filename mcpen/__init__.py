"""Draw fair electoral districts, and give them seats. The names here are the public library."""

from importlib import import_module
from typing import TYPE_CHECKING

from mcpen.errors import (
    ClusterError,
    DatabaseError,
    InputError,
    McpenError,
    NoAnswerError,
    TooHardError,
)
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
    "Shortlist",
    "StoredPlan",
    "Study",
    "TooHardError",
    "__version__",
    "check",
    "evaluate",
    "import_instance",
    "solve",
    "sweep",
]

_LAZY = {
    "Answer": "mcpen.query.answer",
    "Comparison": "mcpen.analysis.compare",
    "Pick": "mcpen.store.records",
    "Run": "mcpen.store.records",
    "Shortlist": "mcpen.services.shortlist",
    "StoredPlan": "mcpen.store.records",
    "Study": "mcpen.study",
    "check": "mcpen.functions",
    "evaluate": "mcpen.functions",
    "import_instance": "mcpen.functions",
    "solve": "mcpen.functions",
    "sweep": "mcpen.functions",
}
"""The module of each name that is loaded on first use, so that a command need not load them all."""

if TYPE_CHECKING:
    from mcpen.analysis.compare import Comparison
    from mcpen.functions import check, evaluate, import_instance, solve, sweep
    from mcpen.query.answer import Answer
    from mcpen.services.shortlist import Shortlist
    from mcpen.store.records import Pick, Run, StoredPlan
    from mcpen.study import Study
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'mcpen' has no attribute {name!r}")
        return getattr(import_module(_LAZY[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})
