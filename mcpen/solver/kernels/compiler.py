"""numba's compiler, adapted to kernels that are made of many small functions.

numba optimises each function and makes machine code of it, and does both again for every caller.
Here that happens once, for the kernel that Python calls. Its callees are then private to it, so
LLVM can drop the many arguments that they do not use.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler, compiler_machinery, ir, typed_passes, types

if llvm.get_process_triple().startswith("x86_64"):
    # LLVM would turn conditional moves back into branches, which a random search mispredicts.
    llvm.set_option("mcpen", "-x86-cmov-converter=false")


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a kernel, with a private copy of all that it calls."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr and not function.is_declaration:
                function.linkage = llvm.Linkage.internal
        super()._optimize_final_module()


class _CalleeLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a function that only kernels call. It is kept for them to link, and never run."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Leave it to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()
        # numba still writes to the function's global variables, so those are loaded.
        variables = self._final_module.global_variables
        common = (str(variable) for variable in variables if variable.linkage.name == "common")
        self._final_module = llvm.parse_assembly("\n".join(common))
        self._finalized = False
        super()._finalize_final_module()


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _PrepareLowering(compiler_machinery.LoweringPass):  # type: ignore[misc]
    """A pass that chooses the function's library, and frees the main kernels of wraparound."""

    _name = "mcpen_prepare_lowering"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        library = _CalleeLibrary if state.flags.no_cpython_wrapper else _KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        if state.func_id.modname.rpartition(".")[0] == __package__:
            _make_indices_unsigned(state.calltypes)
        return True


def _make_indices_unsigned(calltypes: Any) -> None:
    """Spare each computed index the test for counting from the end, which costs more than the read.

    So in the modules directly in this package, only a literal index may be negative.
    """
    for node, signature in list(calltypes.items()):
        is_indexing = isinstance(node, ir.SetItem) or getattr(node, "op", None) == "getitem"
        if is_indexing and isinstance(signature.args[0], types.Array):
            array, index, *value = signature.args
            if isinstance(index, types.Integer):
                del calltypes[node]
                calltypes[node] = signature.replace(args=(array, types.uintp, *value))


class KernelCompiler(compiler.CompilerBase):  # type: ignore[misc]
    """numba's usual passes, and `_PrepareLowering`."""

    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_PrepareLowering, typed_passes.IRLegalization)
        passes.finalize()
        return [passes]
