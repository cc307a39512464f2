"""How kernels are compiled, and where the compiled code is kept.

numba only notices a change in a function's own file, and would go on using stale callees. So the
cache is named for all that a kernel may call. Each subpackage has a cache of its own: a change
there recompiles no other kernels, and its kernels are compiled when first needed.
"""

import hashlib
import inspect
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core import event

from mcpen.model.criteria import QUANTITIES
from mcpen.solver.kernels.cache_files import CheckedCacheFiles, cache_files, is_intact
from mcpen.solver.kernels.compiler import KernelCompiler
from mcpen.support.interrupts import uninterrupted

Function = TypeVar("Function", bound=Callable[..., object])

_KERNELS = Path(__file__).parent

# Without numba's runtime (_nrt), passing an array costs no reference counting.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "pipeline_class": KernelCompiler,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        dispatcher = numba.njit(cache=bool(folder), **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    if folder:
        stored = dispatcher._cache
        # The folder's name covers the source, so any installation of that source can share it.
        stored._cache_file = CheckedCacheFiles(folder, stored._impl.filename_base, source_stamp=0)
    return cast(Function, _stopping_between_passes(dispatcher))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _with_int64(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)))


def inlined(function: Function) -> Function:
    """Compile like `inner`, and inline: for a function that costs less than passing its arrays."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, _with_int64(numba.njit(**options)(function)))


def _with_int64(dispatcher: Any) -> Any:
    """Take every integer as int64, or numba would compile anew for each width and constant."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template(
        tuple(numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in kinds),
        named,
    )
    return dispatcher


def _stopping_between_passes(dispatcher: Any) -> Any:
    """Hold Ctrl-C back until the compiler's next pass, as LLVM's callbacks would swallow it."""
    compile_now = dispatcher.compile

    def compile_signature(signature: object) -> Any:
        with (
            uninterrupted() as admit_signals,
            event.install_listener("numba:run_pass", _PassListener(admit_signals)),
        ):
            return compile_now(signature)

    dispatcher.compile = compile_signature
    return dispatcher


class _PassListener(event.Listener):  # type: ignore[misc]
    """A listener that calls a function before each of the compiler's passes."""

    def __init__(self, before_pass: Callable[[], None]) -> None:
        self._before_pass = before_pass

    def on_start(self, _: object) -> None:
        self._before_pass()

    def on_end(self, _: object) -> None:
        """Do nothing, as a pass also ends when it fails."""


def has_cache() -> bool:
    """Tell whether there is a folder in which compiled code can be kept."""
    return bool(_cache_folder(_KERNELS))


def is_compiled(subpackage: str = "") -> bool:
    """Check whether the main kernels, or those of a subpackage, are all on disk and intact."""
    if folder := _cache_folder(_KERNELS / subpackage):
        with suppress(OSError, ValueError):
            names = Path(folder, "complete").read_text(encoding="utf-8").splitlines()
            return bool(names) and all(is_intact(Path(folder, name)) for name in names)
    return False


def mark_compiled(subpackage: str = "") -> None:
    """Record that the main kernels, or those of a subpackage, have all been compiled."""
    if folder := _cache_folder(_KERNELS / subpackage):
        with suppress(OSError):
            intact = filter(is_intact, cache_files(Path(folder)))
            names = "\n".join(str(file.relative_to(folder)) for file in intact)
            Path(folder, "complete").write_text(names, encoding="utf-8")


def source_digest(kernels: Path, folder: Path) -> str:
    """Hash what the code compiled from `folder` depends on.

    That is the table of criteria, the modules directly in `kernels`, and the whole of the
    subpackage that `folder` lies in, if any.
    """
    sources = sorted(kernels.glob("*.py"))
    if parts := folder.relative_to(kernels).parts:
        sources += sorted((kernels / parts[0]).rglob("*.py"))
    table = [(criterion.column, criterion.aggregation.name) for criterion in QUANTITIES]
    files = [(path.relative_to(kernels).as_posix(), path.read_bytes()) for path in sources]
    return hashlib.sha256(repr((table, files)).encode()).hexdigest()


@cache
def _cache_folder(source_folder: Path) -> str:
    """Make a writable folder for the code compiled from a folder. Returns "" if there is none."""
    machine = llvmlite.binding.get_host_cpu_name()  # Home folders are shared between machines.
    source = source_digest(_KERNELS, source_folder)
    key = f"{source} {sys.version} {machine} {numba.config.BOUNDSCHECK}"
    digest = hashlib.sha256(key.encode()).hexdigest()[:16]
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    with suppress(OSError, RuntimeError):
        folder = Path(root).expanduser() / "mcpen" / f"numba-{numba.__version__}-{digest}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return str(folder)
    return ""
