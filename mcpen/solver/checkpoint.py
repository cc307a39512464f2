"""A run's state as bytes, and back.

It is a pickle, read with a list of the classes that it may hold. Its arrays reach the kernels
unchecked, so it is still only for databases that are trusted. The instance is left out, as the
database has it already.
"""

from __future__ import annotations

import hashlib
import io
import pickle
import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcpen.model.criteria import CRITERIA, Criterion
from mcpen.model.instance import Instance
from mcpen.model.outcome import SolveInput
from mcpen.version import __version__

if TYPE_CHECKING:
    from mcpen.solver.pen import Pen

_CLASSES = {
    "mcpen.model.bounds": {"Bound"},
    "mcpen.model.outcome": {"SolveInput"},
    "mcpen.model.plan": {"Proposal"},
    "mcpen.model.rules": {"Rules", "RegionQuota"},
    "mcpen.model.seats": {"Nation"},
    "mcpen.model.settings": {"Settings"},
    "mcpen.solver.phase2.anneal_setup": {"Focus"},
    "mcpen.solver.phase1.allocation": {"Allocator"},
    "mcpen.solver.phase2.annealing": {"Annealing"},
    "mcpen.solver.phase2.archive": {"Archive"},
    "mcpen.solver.budget": {"Budget", "Clock"},
    "mcpen.solver.checkpoint": {"Checkpoint"},
    "mcpen.solver.phase1.grouping": {"Grouping"},
    "mcpen.solver.phase2.hybrid": {"HybridSearch"},
    "mcpen.solver.kernels.arrays": {"Problem"},
    "mcpen.solver.kernels.partitions": {"EnumerationState"},
    "mcpen.solver.phase2.paper": {"LocalSearch", "PaperSearch"},
    "mcpen.solver.pen": {"Pen"},
    "mcpen.solver.phase1.decomposition": {"PhaseOne"},
    "mcpen.solver.phase2.rounds": {"Rounds"},
    "mcpen.solver.phase2.tasks": {"Exploration", "Enumeration"},
    "numpy": {"dtype", "ndarray"},
    "numpy._core.multiarray": {"_reconstruct", "scalar"},
    "numpy._core.numeric": {"_frombuffer"},
    "numpy.random._pcg64": {"PCG64"},
    "numpy.random._pickle": {"__bit_generator_ctor", "__generator_ctor"},
    "numpy.random.bit_generator": {"SeedSequence", "__pyx_unpickle_SeedSequence"},
}
_INSTANCE = "instance"


@dataclass
class Checkpoint:
    brief: SolveInput
    pen: Pen | None = None
    """None until Phase I is done."""

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        _Writer(file, protocol=5).dump(self)
        return search_version().encode() + b"\n" + zlib.compress(file.getbuffer(), level=1)

    @classmethod
    def from_bytes(cls, saved: bytes, instance: Instance) -> Checkpoint | None:
        """None if it is damaged, or from another version of the search."""
        version, _, body = saved.partition(b"\n")
        if version != search_version().encode():
            return None
        try:
            checkpoint = _Reader(zlib.decompress(body), instance).load()
        except Exception:  # A damaged pickle can raise anything.
            return None
        return checkpoint if isinstance(checkpoint, cls) else None


@cache
def search_version() -> str:
    """mcpen's version, and a hash of the search's source, which can change between releases."""
    package = Path(__file__).parent.parent
    patterns = "solver/**/*.py", "model/*.py"
    sources = sorted(path for pattern in patterns for path in package.glob(pattern))
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    return f"{__version__}+{hashlib.sha256(text.encode()).hexdigest()[:8]}"


class _Writer(pickle.Pickler):
    def persistent_id(self, thing: object) -> str | None:
        if isinstance(thing, Criterion):
            return thing.column
        return _INSTANCE if isinstance(thing, Instance) else None


class _Reader(pickle.Unpickler):
    def __init__(self, saved: bytes, instance: Instance) -> None:
        super().__init__(io.BytesIO(saved))
        self._outside = {_INSTANCE: instance, **{c.column: c for c in CRITERIA}}

    def persistent_load(self, key: str) -> object:
        return self._outside[key]

    def find_class(self, module: str, name: str) -> Any:
        if name not in _CLASSES.get(module, ()):
            raise pickle.UnpicklingError(f"{module}.{name} has no place in a checkpoint")
        return super().find_class(module, name)
