"""A run's state as bytes, and back.

It is a pickle that may hold only numpy's arrays and generators, and the data classes and
`Resumable` classes of the model and the solver, wherever they lie. Its arrays reach the kernels
unchecked, so it is still only for databases that are trusted. The instance is left out, as the
database has it already.
"""

from __future__ import annotations

import io
import pickle
import zlib
from dataclasses import dataclass, is_dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any

from mcpen.model.criteria import QUANTITIES, Criterion
from mcpen.model.instance import Instance
from mcpen.model.outcome import SolveInput
from mcpen.solver.resumable import Resumable
from mcpen.solver.source_version import search_version

if TYPE_CHECKING:  # It loads numba.
    from mcpen.solver.pen import Pen

_PACKAGES = ("mcpen.model.", "mcpen.solver.")
_NUMPY_NAMES = {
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
    """All that is needed to resume a run."""

    solve_input: SolveInput
    pen: Pen | None = None
    """None until Phase I is done."""

    def to_bytes(self) -> bytes:
        """Serialise the state, behind a line with the version of the search."""
        file = io.BytesIO()
        _CheckpointWriter(file, protocol=5).dump(self)
        return search_version().encode() + b"\n" + zlib.compress(file.getbuffer(), level=1)

    @classmethod
    def from_bytes(cls, saved: bytes, instance: Instance) -> Checkpoint | None:
        """Read a state back. Returns None if it is damaged, or from another version."""
        version, _, body = saved.partition(b"\n")
        if version != search_version().encode():
            return None
        try:
            checkpoint = _CheckpointReader(zlib.decompress(body), instance).load()
        except Exception:  # A damaged pickle can raise anything.
            return None
        return checkpoint if isinstance(checkpoint, cls) else None


def is_state_class(thing: object) -> bool:
    """Check that this is a class of the model or the solver that a checkpoint may hold."""
    if not isinstance(thing, type) or not thing.__module__.startswith(_PACKAGES):
        return False
    return is_dataclass(thing) or issubclass(thing, tuple | Enum | Resumable)


class _CheckpointWriter(pickle.Pickler):
    def persistent_id(self, thing: object) -> str | None:
        if isinstance(thing, Criterion):
            return thing.column
        return _INSTANCE if isinstance(thing, Instance) else None


class _CheckpointReader(pickle.Unpickler):
    def __init__(self, saved: bytes, instance: Instance) -> None:
        super().__init__(io.BytesIO(saved))
        self._not_pickled = {_INSTANCE: instance, **{c.column: c for c in QUANTITIES}}

    def persistent_load(self, key: str) -> object:
        return self._not_pickled[key]

    def find_class(self, module: str, name: str) -> Any:
        if name in _NUMPY_NAMES.get(module, ()):
            return super().find_class(module, name)
        if module.startswith(_PACKAGES) and name.isidentifier():
            found = super().find_class(module, name)
            if is_state_class(found):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} has no place in a checkpoint")
