"""The compiled inner loops.

These invariants hold throughout:

- Kernels allocate nothing. Python hands them every array, grouped in named tuples (see `arrays`).
- Units are numbered by people, so the lowest number in a district is its largest unit.
- Criteria are held in signed ticks (see `model.criteria`), so less is always better.
- A gap is a whole number: a share of people less a share of seats, times both national totals.
- Random numbers come from the state alone, so a seed fixes the result.
- A subpackage may import the modules here, but they import no subpackage (see `jit`).
"""
