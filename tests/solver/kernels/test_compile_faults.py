"""A damaged cache of compiled code, and Ctrl-C while compiling, tried on a tiny kernel."""

import errno
import signal
import sys

import pytest
from numba.core.caching import IndexDataCacheFile
from numba.core.codegen import CPUCodeLibrary

from mcpen.solver.kernels import jit


def triple(number):
    return 3 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda _: str(tmp_path))
    return tmp_path


def is_loaded_from_disk():
    compiled = jit.kernel(triple)
    assert compiled(14) == 42
    return bool(compiled.stats.cache_hits)


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 4]) + content[middle + 1 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:99], flip_a_bit, None])
def test_a_damaged_file_is_compiled_again(cache, suffix, damage):
    assert not is_loaded_from_disk()
    jit.mark_compiled()
    assert jit.is_compiled()
    (file,) = cache.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes())) if damage else file.unlink()
    assert not jit.is_compiled()
    assert not is_loaded_from_disk()
    assert is_loaded_from_disk() and jit.is_compiled()


def test_a_cache_on_a_full_disk_is_done_without(cache, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse)
    assert not is_loaded_from_disk()
    jit.mark_compiled()
    assert not jit.is_compiled()


@pytest.fixture
def ctrl_c_is_heeded():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("cache", "ctrl_c_is_heeded")
def test_ctrl_c_inside_a_callback_from_llvm_is_not_lost():
    def press_in_callback(frame, happening, _):
        if happening == "call" and frame.f_code is CPUCodeLibrary._object_compiled_hook.__code__:
            sys.setprofile(None)
            signal.raise_signal(signal.SIGINT)

    compiled = jit.kernel(triple)
    with pytest.raises(KeyboardInterrupt):
        sys.setprofile(press_in_callback)
        try:
            compiled(14)
        finally:
            sys.setprofile(None)
    assert compiled(14) == 42


@pytest.mark.usefixtures("cache", "ctrl_c_is_heeded")
def test_ctrl_c_does_not_wait_for_the_whole_kernel():
    compiled = jit.kernel(triple)
    compiled._cache.load_overload = lambda *_: signal.raise_signal(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        compiled(14)
    assert not compiled.signatures
