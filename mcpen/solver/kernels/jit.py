"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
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

Function = TypeVar("Function", bound=Callable[..., object])

# Without numba's runtime (_nrt), passing an array costs no reference counting.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL."""
    folder = _cache_folder()
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return cast(Function, numba.njit(cache=bool(folder), **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _widened(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)))


def inlined(function: Function) -> Function:
    """Like `inner`, for a function so short that passing its arrays would cost more than it."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, _widened(numba.njit(**options)(function)))


def _widened(dispatcher: Any) -> Any:
    """Take every integer as int64. numba would compile anew for each width and each constant."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template(
        tuple(numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in kinds),
        named,
    )
    return dispatcher


def is_compiled() -> bool:
    """Whether the compiled code of every kernel is on disk."""
    return bool(_cache_folder()) and Path(_cache_folder(), "complete").exists()


def mark_compiled() -> None:
    if _cache_folder():
        with suppress(OSError):
            Path(_cache_folder(), "complete").touch()


@cache
def _cache_folder() -> str:
    """A writable folder named for the kernels' source, or "" if there is none.

    numba only notices a change in a function's own file, and would go on using stale callees.
    """
    source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    machine = llvmlite.binding.get_host_cpu_name()  # Home folders are shared between machines.
    digest = hashlib.sha256(
        source + f"{__file__} {sys.version} {machine} {numba.config.BOUNDSCHECK}".encode()
    ).hexdigest()[:16]
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    with suppress(OSError, RuntimeError):
        folder = Path(root).expanduser() / "mcpen" / f"numba-{numba.__version__}-{digest}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return str(folder)
    return ""
