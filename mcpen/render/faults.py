"""The table of what `verify` found."""

from collections.abc import Sequence

from mcpen.analysis.verify import Fault
from mcpen.render.table import TextTable


def faults_table(faults: Sequence[Fault]) -> TextTable:
    """List each fault with its run and plan."""
    rows = [(str(fault.run_id or ""), str(fault.plan_id or ""), fault.fault) for fault in faults]
    return TextTable(("Run", "Plan", "Fault"), ">><", rows)
