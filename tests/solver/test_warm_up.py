import importlib
import pkgutil

from mcpen.solver import kernels
from mcpen.solver.kernels.jit import is_compiled
from mcpen.solver.warm_up import warm_up
from mcpen.support.progress import Observer


def test_it_compiles_every_kernel_so_that_no_time_limit_pays_for_one(monkeypatch):
    monkeypatch.setattr("mcpen.solver.compiling.is_compiled", lambda _: False)
    monkeypatch.setattr("mcpen.solver.compiling.has_cache", lambda: False)  # It needs no children.
    warm_up(Observer())
    modules = pkgutil.iter_modules(kernels.__path__, prefix=f"{kernels.__name__}.")
    names = [module.name for module in modules if not module.ispkg]  # Subpackages compile later.
    things = [thing for name in names for thing in vars(importlib.import_module(name)).values()]
    called = {
        t
        for t in things
        if "no_cpython_wrapper" not in getattr(t, "targetoptions", {"no_cpython_wrapper"})
    }
    assert len(called) > 8 and is_compiled()
    assert [kernel.__name__ for kernel in called if not kernel.signatures] == []
