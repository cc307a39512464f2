"""Reading plans and allocations that were made elsewhere."""

from mcpen.formats.plans.allocation import read_allocation
from mcpen.formats.plans.files import read_proposal
from mcpen.formats.plans.labels import column_proposal

__all__ = ["column_proposal", "read_allocation", "read_proposal"]
